// Phase colours are from the Okabe-Ito palette, which colour-blind readers can tell apart.
export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #f6f7f9; --card: #fff; --well: #f1f3f6; --line: #dde1e7; --text: #1b2029; --soft: #586272;
  --link: #1f5fc4; --passed: #14703a; --failed: #bd2130; --skipped: #855c00;
  --passed-wash: #e6f6ec; --failed-wash: #fdebec; --skipped-wash: #fdf3d5;
  --mono: ui-monospace, SFMono-Regular, Menlo, Consolas, 'DejaVu Sans Mono', monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #0f1218; --card: #171b23; --well: #1e232d; --line: #2e3542; --text: #e4e8ef; --soft: #9ba6b6;
    --link: #7db1ff; --passed: #5fd38a; --failed: #ff8a93; --skipped: #e8c15a;
    --passed-wash: #14291e; --failed-wash: #3a1b20; --skipped-wash: #342b12;
  }
}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body { margin: 0 auto; max-width: 1180px; padding: 28px 20px 64px; background: var(--page);
  color: var(--text); font: 14px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
a { color: var(--link); }
h1 { margin: 2px 0; font-size: 28px; line-height: 1.2; }
h2 { margin: 36px 0 10px; font-size: 19px; }
h3 { margin: 20px 0 8px; font-size: 14px; }
p { margin: 6px 0; }
nav { display: flex; flex-wrap: wrap; gap: 4px 18px; margin-top: 16px; }
code, pre, .mono { font: 12.5px/1.55 var(--mono); }
pre { margin: 0; overflow-x: auto; }
.soft { color: var(--soft); font-weight: normal; }
.strong { font-weight: 600; }
.passed { color: var(--passed); } .failed { color: var(--failed); } .skipped { color: var(--skipped); }
.card { background: var(--card); border: 1px solid var(--line); border-radius: 8px; margin: 8px 0; overflow: hidden; }
.padded { padding: 12px 16px; }
.alert { border-left: 4px solid var(--failed); } .alert h3 { margin-top: 0; }
.alert.warning { border-left-color: var(--skipped); padding-block: 6px; }
.scroll { overflow-x: auto; }
.tiles { display: grid; grid-template-columns: repeat(auto-fit, minmax(130px, 1fr)); gap: 0 10px; margin-top: 14px; }
.tiles b { display: block; font-size: 23px; }

.filter { display: flex; flex-wrap: wrap; gap: 8px; margin-bottom: 10px; }
input, select { font: inherit; color: inherit; background: var(--card); padding: 6px 10px;
  border: 1px solid var(--line); border-radius: 6px; }
input { flex: 1; min-width: 160px; }
summary { cursor: pointer; }
summary:focus-visible { outline-offset: -2px; }
.row { display: flex; flex-wrap: wrap; align-items: baseline; gap: 2px 10px; padding: 7px 14px; }
.row > .grow { flex: 1 1 40%; }
.row::before { content: ''; flex: none; width: 6px; height: 6px; }
summary.row::before { border: solid var(--soft); border-width: 0 1.5px 1.5px 0; transform: translateY(-1px) rotate(-45deg); }
details[open] > summary.row::before { transform: translateY(-3px) rotate(45deg); }
summary.row:hover { background: var(--well); }
.card > * + .item, .steps > * { border-top: 1px solid var(--line); }
.steps { padding-left: 18px; }
.detail { padding: 4px 16px 14px 30px; }
.figure { min-width: 9em; text-align: right; font-variant-numeric: tabular-nums; }
.chip { display: inline-block; padding: 0 8px; margin: 2px 0; border-radius: 10px; background: var(--well); font-size: 12px; }
.chip.passed { background: var(--passed-wash); } .chip.failed { background: var(--failed-wash); }
.chip.skipped { background: var(--skipped-wash); }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 3px 16px; margin: 6px 0; align-items: baseline; }
dt { color: var(--soft); } dd { margin: 0; min-width: 0; }

.trace { background: var(--well); border-radius: 6px; padding: 8px 12px; margin-top: 10px; }
.trace details > :not(summary) { margin-left: 5px; padding-left: 14px; border-left: 1px solid var(--line); }
.trace .source-line { color: var(--text); padding-left: 2ch; }
.events > div { padding-left: 2em; text-indent: -2em; }

table { border-collapse: collapse; width: 100%; }
th, td { padding: 6px 14px; text-align: left; vertical-align: baseline; overflow-wrap: normal; }
thead th { color: var(--soft); font-weight: 500; }
tbody tr { border-top: 1px solid var(--line); }
.number { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }

.legend { display: flex; flex-wrap: wrap; gap: 2px 16px; margin: 6px 0 10px; }
.swatch { display: inline-block; width: 10px; height: 10px; margin-right: 6px; border-radius: 2px; }
.bars { display: grid; grid-template-columns: minmax(0, 2fr) minmax(0, 3fr) 6em; gap: 5px 14px; align-items: center; }
.bars > a { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; color: inherit; text-decoration: none; }
.bar { display: flex; gap: 1px; height: 14px; } .bar > * { min-width: 1px; }
.deployment { background: #e69f00; } .validation { background: #0072b2; } .paymaster { background: #56b4e9; }
.execution { background: #009e73; } .postOp { background: #cc79a7; } .aggregation { background: #d55e00; }
.entryPoint { background: #8c95a3; }

.uncovered { padding: 0 14px 6px 30px; }
.source tr:target { outline: 2px solid var(--link); outline-offset: -2px; } .source tr { scroll-margin-top: 30vh; }
.source { font: 12.5px/1.55 var(--mono); }
.source tr { border: 0; } .source td { padding: 0 10px; white-space: pre; }
.source td:last-child { width: 100%; } .source td:not(:last-child) { color: var(--soft); text-align: right; }
.source .hit td:nth-child(2) { background: var(--passed-wash); color: var(--passed); }
.source .missed { background: var(--failed-wash); } .source .missed td:nth-child(2) { color: var(--failed); }
.source .partial { background: var(--skipped-wash); } .source .partial td:nth-child(3) { color: var(--skipped); }

@media (max-width: 640px) {
  body { padding-inline: 10px; }
  .row > .grow { flex-basis: calc(100% - 50px); }
  .row > .grow + * { margin-left: 36px; }
  .figure { min-width: 0; }
  .steps { padding-left: 0; } .detail { padding-inline: 14px; }
  dl { grid-template-columns: 1fr; gap: 0; } dd { margin-bottom: 6px; }
}
`;

// The page is whole without this. It adds the filter, and opens what a link points into.
export const SCRIPT = `
const filter = document.querySelector('.filter');
const scenarios = [...document.querySelectorAll('[data-status]')];
filter.hidden = false;
filter.addEventListener('input', () => {
  const text = filter.querySelector('input').value.toLowerCase();
  const status = filter.querySelector('select').value;
  for (const scenario of scenarios) {
    const matches = scenario.firstElementChild.textContent.toLowerCase().includes(text);
    scenario.hidden = !matches || (status !== '' && scenario.dataset.status !== status);
  }
  document.querySelector('#no-match').hidden = scenarios.some((scenario) => !scenario.hidden);
});
function reveal() {
  const target = document.getElementById(location.hash.slice(1));
  if (target instanceof HTMLDetailsElement) Object.assign(target, { open: true, hidden: false }).scrollIntoView();
}
addEventListener('hashchange', reveal);
reveal();
`;

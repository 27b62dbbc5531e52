// JSON.parse would round large integers, such as a genesis' balances, so they travel as marked strings.

const EXACT = 'exact integer ';
const STRING_OR_LONG_INTEGER = /"[^"\\]*(?:\\.[^"\\]*)*"|(?<![.\d-])\d{16,}(?![.\deE])/g;

export function exactInteger(value: bigint | string): string {
  return `${EXACT}${value}`;
}

export function parseExact(json: string): unknown {
  const mark = (token: string): string =>
    token.startsWith('"') ? token : `"${exactInteger(token)}"`;
  return JSON.parse(json.replace(STRING_OR_LONG_INTEGER, mark));
}

export function printExact(value: unknown): string {
  return JSON.stringify(value).replace(new RegExp(`"${EXACT}(\\d+)"`, 'g'), '$1');
}

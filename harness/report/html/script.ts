// The page is whole without this. It adds the filter, and opens what a link points into.
export const SCRIPT = `
const filter = document.querySelector('.filter');
const [words, status] = filter.children;
const scenarios = [...document.querySelectorAll('[data-status]')];
function applyFilter() {
  const text = words.value.toLowerCase();
  for (const scenario of scenarios) {
    const matches = scenario.firstElementChild.textContent.toLowerCase().includes(text);
    scenario.hidden = !matches || (status.value !== '' && scenario.dataset.status !== status.value);
  }
  document.querySelector('#no-match').hidden = scenarios.some((scenario) => !scenario.hidden);
}
function reveal(hash) {
  const target = document.getElementById(hash.slice(1));
  if (!target) return;
  if (target.hidden) {
    words.value = status.value = '';
    applyFilter();
  }
  const details = target.closest('details');
  if (details) details.open = true;
  target.scrollIntoView();
}
filter.hidden = false;
filter.addEventListener('input', applyFilter);
// A link to where the page already is changes no hash.
addEventListener('click', ({ target }) => reveal(target.closest('a')?.hash ?? ''));
addEventListener('hashchange', () => reveal(location.hash));
reveal(location.hash);
`;

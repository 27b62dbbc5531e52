// A command is a file here, and a line below. --help lists them in this order.
// Every start loads all of these files, so each loads its work lazily.

export const COMMANDS = [
  require('./run') as typeof import('./run'),
  require('./up') as typeof import('./up'),
  require('./init') as typeof import('./init'),
  require('./build') as typeof import('./build'),
  require('./typegen') as typeof import('./typegen'),
  require('./replay') as typeof import('./replay'),
  require('./merge') as typeof import('./merge'),
  require('./weights') as typeof import('./weights'),
  require('./vet') as typeof import('./vet'),
  require('./mutate') as typeof import('./mutate'),
  require('./doctor') as typeof import('./doctor'),
];

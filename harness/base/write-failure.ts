import { EnvironmentError, InputError, messageOf, type DevnetError } from './errors';

/** The path is one that cannot be written to, whatever the state of the disk. */
const BAD_PATH = [
  'EACCES',
  'EPERM',
  'EROFS',
  'ENOENT',
  'ENOTDIR',
  'EISDIR',
  'EEXIST',
  'ENAMETOOLONG',
  'ELOOP',
];

/** Why a write failed: a bad path is the user's to mend, and all else is the disk. */
export function writeFailure(where: string, cause: unknown): DevnetError {
  const message = `Cannot write ${where}: ${messageOf(cause)}`;
  return BAD_PATH.includes((cause as NodeJS.ErrnoException).code ?? '')
    ? new InputError(message, { hint: 'Name a folder that you may write in.', cause })
    : new EnvironmentError(message, { hint: 'See that the disk has room.', cause });
}

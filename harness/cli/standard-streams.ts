import { writeFileSync } from 'node:fs';
import { Socket } from 'node:net';
import { writeFailure } from '../base/write-failure';

type Stream = NodeJS.WritableStream & Pick<NodeJS.WriteStream, '_write'> & { fd: number };

/** When a disk fills up in mid-write, Node drops the rest of the text and reports success. */
function writeAllOrFail(stream: Stream): void {
  stream._write = (chunk: Uint8Array, _encoding, done) => {
    try {
      writeFileSync(stream.fd, chunk);
    } catch (error) {
      return done(error as Error);
    }
    done();
  };
}

/** Makes output that was lost an uncaught error, which ends the command. */
export function guardStandardStreams(): void {
  for (const name of ['stdout', 'stderr'] as const) {
    const stream: Stream = process[name];
    if (!(stream instanceof Socket)) writeAllOrFail(stream);
    stream.on('error', (error: NodeJS.ErrnoException) => {
      // `aa-devnet run | head` closes the pipe early. The run goes on to its verdict all the same.
      if (error.code !== 'EPIPE') throw writeFailure(`to ${name}`, error);
    });
  }
}

/** Calls back once all output is written. A stream tells of a failure a turn after the write. */
export function afterOutput(then: () => void): void {
  process.stdout.write('', () => process.stderr.write('', () => setImmediate(then)));
}

/** Waits for work, but no longer than this. The work itself goes on. */
export function succeedsWithin(work: Promise<unknown>, milliseconds: number): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, milliseconds, false);
    const end = (hasSucceeded: boolean): void => {
      clearTimeout(timer);
      resolve(hasSucceeded);
    };
    work.then(
      () => end(true),
      () => end(false),
    );
  });
}

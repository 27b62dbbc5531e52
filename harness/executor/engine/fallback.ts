/** The twin cannot promise wasmi's result, so the call is dropped and runs on the ordinary build. */
export class Fallback extends Error {}

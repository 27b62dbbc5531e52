import { EnvironmentError } from '../base/errors';

/** The runtime itself panicked or trapped, as it does on input that it cannot decode. */
export class RuntimeTrapError extends EnvironmentError {}

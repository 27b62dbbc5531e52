/** Of the name of an account, a key or a contract. */
export const MAX_NAME_LENGTH = 40;

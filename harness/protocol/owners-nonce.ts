/**
 * The nonce key that an account keeps from its limited keys, so that its owners can always revoke
 * one. The bundler keeps a place in its pool for it.
 */
export const OWNERS_NONCE_KEY = 2n ** 192n - 1n;

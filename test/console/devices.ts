import { generateKeyPairSync } from 'node:crypto';
import type { CDPSession } from 'playwright-core';

/** Chromium's virtual authenticators, as named devices of which one is at hand. */
export class Devices {
  #kept = new Map();
  #current;

  constructor(private readonly cdp: CDPSession) {}

  async use(name, { credentials = this.#kept.get(name) ?? [] } = {}) {
    await this.cdp.send('WebAuthn.enable');
    if (this.#current) {
      const { authenticatorId } = this.#current;
      const held = await this.cdp.send('WebAuthn.getCredentials', { authenticatorId });
      this.#kept.set(this.#current.name, held.credentials);
      await this.cdp.send('WebAuthn.removeVirtualAuthenticator', { authenticatorId });
    }
    const { authenticatorId } = await this.cdp.send('WebAuthn.addVirtualAuthenticator', {
      options: {
        protocol: 'ctap2',
        transport: 'internal',
        hasResidentKey: true,
        hasUserVerification: true,
        isUserVerified: true,
      },
    });
    this.#current = { name, authenticatorId };
    for (const credential of credentials) {
      await this.cdp.send('WebAuthn.addCredential', { authenticatorId, credential });
    }
  }

  /** A device that answers to another's credential id, with a key of its own. */
  async useWrongKeyFor(name) {
    await this.use('empty');
    const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
    const key = privateKey.export({ format: 'der', type: 'pkcs8' }).toString('base64');
    const credentials = this.#kept.get(name).map((real) => ({ ...real, privateKey: key }));
    await this.use('wrong', { credentials });
  }

  /** A user who does not verify gets the same error as one who closes the prompt. */
  async confirms(isUserVerified) {
    const { authenticatorId } = this.#current;
    await this.cdp.send('WebAuthn.setUserVerified', { authenticatorId, isUserVerified });
  }
}

import { generateKeyPairSync } from 'node:crypto';
import type { CDPSession, Page } from 'playwright-core';

/** Chromium's virtual authenticators, as named devices of which one is at hand. */
export class Devices {
  #kept = new Map();
  #current;
  #plugged = [];

  constructor(private readonly cdp: CDPSession) {}

  async use(name, { credentials = this.#kept.get(name) ?? [] } = {}) {
    await this.cdp.send('WebAuthn.enable');
    if (this.#current) {
      const { authenticatorId } = this.#current;
      const held = await this.cdp.send('WebAuthn.getCredentials', { authenticatorId });
      this.#kept.set(this.#current.name, held.credentials);
      await this.cdp.send('WebAuthn.removeVirtualAuthenticator', { authenticatorId });
    }
    const authenticatorId = await this.#add('internal');
    this.#current = { name, authenticatorId };
    for (const credential of credentials) {
      await this.cdp.send('WebAuthn.addCredential', { authenticatorId, credential });
    }
  }

  /**
   * A security key, at hand beside the device in use. Until the page is reloaded, the user makes new
   * passkeys on it, and answers any other prompt on the device that has a passkey which it asks for.
   */
  async plugIn(name, page: Page) {
    const plugged = { name, authenticatorId: await this.#add('usb') };
    this.#plugged.push(plugged);
    await page.exposeFunction('reachForDevice', async (ids?: number[][]) => {
      const wanted = ids?.map((id) => Buffer.from(id).toString('base64'));
      for (const { authenticatorId } of [this.#current, ...this.#plugged]) {
        const { credentials } = await this.cdp.send('WebAuthn.getCredentials', { authenticatorId });
        const enabled =
          wanted === undefined
            ? authenticatorId === plugged.authenticatorId
            : credentials.some(({ credentialId }) => wanted.includes(credentialId));
        await this.cdp.send('WebAuthn.setAutomaticPresenceSimulation', {
          authenticatorId,
          enabled,
        });
      }
    });
    await page.evaluate(() => {
      for (const method of ['create', 'get']) {
        const prompt = navigator.credentials[method].bind(navigator.credentials);
        navigator.credentials[method] = async (options) => {
          const ids = options.publicKey.allowCredentials?.map(({ id }) => [...new Uint8Array(id)]);
          await window['reachForDevice'](ids);
          return prompt(options);
        };
      }
    });
  }

  /** How often each passkey of the devices at hand has signed. */
  async signatures() {
    const counts = [];
    for (const { authenticatorId } of [this.#current, ...this.#plugged]) {
      const { credentials } = await this.cdp.send('WebAuthn.getCredentials', { authenticatorId });
      counts.push(...credentials.map(({ signCount }) => signCount));
    }
    return counts;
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

  async #add(transport) {
    const user = { hasResidentKey: true, hasUserVerification: true, isUserVerified: true };
    const options = { protocol: 'ctap2' as const, transport, ...user };
    return (await this.cdp.send('WebAuthn.addVirtualAuthenticator', { options })).authenticatorId;
  }
}

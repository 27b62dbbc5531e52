import { fromHex } from '../../base/bytes';
import { asFields, asInteger, asList, asText } from '../../scale/value';
import type { ChainState } from '../chain';
import type { RuntimeMetadata } from '../metadata';
import { readStorage } from '../storage';

export interface HorizontalMessage {
  /** The sender of an inbound message, and the recipient of an outbound one. */
  paraId: number;
  /** A page of XCMP, with its format first. */
  data: Uint8Array;
}

/** What the relay chain hands to one block. */
export interface Inbound {
  downward?: readonly Uint8Array[] | undefined;
  /** The channel of each is opened if need be. */
  horizontal?: readonly HorizontalMessage[] | undefined;
  /** The parachains with which to open channels, both ways. A channel stays open. */
  openChannels?: readonly number[] | undefined;
}

export interface Outbound {
  upward: Uint8Array[];
  horizontal: HorizontalMessage[];
}

export function isParachain(metadata: RuntimeMetadata): boolean {
  return metadata.hasPallet('ParachainSystem');
}

export async function paraIdOf(state: ChainState): Promise<number> {
  const id = state.metadata.hasPallet('ParachainInfo')
    ? await readStorage(state, 'ParachainInfo.ParachainId')
    : state.metadata.constant('ParachainSystem.SelfParaId');
  return Number(asInteger(id));
}

/** What the block that left this state sent. */
export async function readOutbound(state: ChainState): Promise<Outbound> {
  const upward = asList(await readStorage(state, 'ParachainSystem.UpwardMessages'));
  const horizontal = asList(await readStorage(state, 'ParachainSystem.HrmpOutboundMessages'));
  return {
    upward: upward.map((message) => fromHex(asText(message))),
    horizontal: horizontal.map(asFields).map(({ recipient, data }) => ({
      paraId: Number(asInteger(recipient)),
      data: fromHex(asText(data)),
    })),
  };
}

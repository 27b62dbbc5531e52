// XCM's types, as a runtime's metadata describes them.

import { concat } from '../../base/bytes';
import { EnvironmentError } from '../../base/errors';
import { read, tryDecode } from '../../scale/decode';
import { encode } from '../../scale/encode';
import { ScaleReader } from '../../scale/reader';
import type { AddressBook, EnumType, Type, Value, Variant } from '../../scale/types';
import { asList, asVariant } from '../../scale/value';
import type { RuntimeMetadata } from '../metadata';

/** The first byte of a page of XCMP that holds messages. Other pages steer the channel itself. */
const PAGE_OF_MESSAGES = 0;

function enumOf(type: Type | undefined, what: string): EnumType {
  if (type?.kind === 'enum') return type;
  throw new EnvironmentError(`The runtime's metadata does not describe ${what}`);
}

function fieldOf(type: Type | undefined, name: string): Type | undefined {
  return type?.kind === 'fields' ? type.fields.find((it) => it.name === name)?.type : undefined;
}

function latestVersion(metadata: RuntimeMetadata, name: string): Variant {
  const { variants } = enumOf(metadata.type(`xcm::${name}`), name);
  return variants.reduce((latest, other) => (other.index > latest.index ? other : latest));
}

function encodeAs(version: Variant, input: unknown, book?: AddressBook): Uint8Array {
  return concat(Uint8Array.of(version.index), encode(version.payload, input, book));
}

/** The type of a list of instructions, in the latest version that the runtime knows. */
export function instructionsType(metadata: RuntimeMetadata): Type {
  return latestVersion(metadata, 'VersionedXcm').payload;
}

export function xcmVersion(metadata: RuntimeMetadata): number {
  return latestVersion(metadata, 'VersionedXcm').index;
}

/** The type of how a message's execution ends. */
export function executionType(metadata: RuntimeMetadata): EnumType {
  const { payload } = metadata.event('PolkadotXcm.Attempted');
  return enumOf(fieldOf(payload, 'outcome'), "an XCM's outcome");
}

export function xcmErrorNames(metadata: RuntimeMetadata): string[] {
  const incomplete = executionType(metadata).variants.find(({ name }) => name === 'Incomplete');
  const error = enumOf(fieldOf(incomplete?.payload, 'error'), "XCM's errors");
  return error.variants.map(({ name }) => name);
}

export function encodeXcm(
  metadata: RuntimeMetadata,
  instructions: unknown,
  book?: AddressBook,
  version = xcmVersion(metadata),
): Uint8Array {
  const { variants } = enumOf(metadata.type('xcm::VersionedXcm'), 'VersionedXcm');
  const variant = variants.find(({ index }) => index === version);
  return encodeAs(variant ?? latestVersion(metadata, 'VersionedXcm'), instructions, book);
}

/** A message's instructions. There are none if the runtime cannot read it. */
export function decodeXcm(metadata: RuntimeMetadata, message: Uint8Array): Value[] {
  const versioned = tryDecode(metadata.type('xcm::VersionedXcm'), message);
  return versioned ? asList(asVariant(versioned).payload) : [];
}

/** The location at the end of these junctions, seen from a parachain and starting at its relay. */
export function encodeLocation(metadata: RuntimeMetadata, junctions: readonly Value[]): Uint8Array {
  const interior = junctions.length === 0 ? 'Here' : { [`X${junctions.length}`]: junctions };
  return encodeAs(latestVersion(metadata, 'VersionedLocation'), { parents: 1, interior });
}

export function pageOf(message: Uint8Array): Uint8Array {
  return concat(Uint8Array.of(PAGE_OF_MESSAGES), message);
}

/** The messages of a page of XCMP, or `undefined` for a page of another kind. */
export function messagesIn(metadata: RuntimeMetadata, page: Uint8Array): Uint8Array[] | undefined {
  const reader = new ScaleReader(page);
  if (reader.byte() !== PAGE_OF_MESSAGES) return undefined;
  const messages: Uint8Array[] = [];
  while (reader.remaining > 0) {
    const start = page.length - reader.remaining;
    read(metadata.type('xcm::VersionedXcm'), reader);
    messages.push(page.subarray(start, page.length - reader.remaining));
  }
  return messages;
}

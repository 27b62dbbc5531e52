import {
  decodeInput,
  fromHex,
  isHex,
  toNamedJson,
  type Json,
  type TraceFrame,
  type TraceItem,
  type Value,
} from '../../harness/client';
import type { Directory } from './directory';

function named(value: Value, directory: Directory): Json {
  return toNamedJson(value, { nameOf: (address) => directory.at(address)?.name });
}

/** The devnet has not seen the bundles that were uploaded here, and leaves their calls in hex. */
function decoded(frame: TraceFrame, directory: Directory): { message: string; args: Value } {
  const { contract, message, args } = frame;
  const messages = directory.at(contract)?.abi?.messages;
  if (!messages || !isHex(message) || !isHex(args)) return frame;
  const call = decodeInput(messages, fromHex(message + args.slice(2)));
  return call?.args === undefined ? frame : { message: call.message.name, args: call.args };
}

/** Adds what only this browser knows: the names of its accounts, and its uploaded contracts. */
export function localTrace(item: TraceItem, directory: Directory): TraceItem {
  const local = (value: Value | undefined): Json | undefined =>
    value === undefined ? undefined : named(value, directory);
  switch (item.type) {
    case 'frame': {
      const { message, args } = decoded(item, directory);
      return {
        ...item,
        contract: directory.at(item.contract)?.name ?? item.contract,
        message,
        args: named(args, directory),
        result: local(item.result),
        items: item.items.map((inner) => localTrace(inner, directory)),
      };
    }
    case 'event':
      return { ...item, fields: named(item.fields, directory) };
    case 'storage':
      return { ...item, key: local(item.key), value: local(item.value) };
    case 'note':
      return item;
  }
}

import * as z from 'zod';
import { address, hash, optional } from '../../options/json';
import type { Notifications, StatusFilter } from '../../protocol/bundler-json';
import { method, unsubscribe } from '../../rpc/params';
import type { RpcMethods } from '../../rpc/protocol';
import type { Bundler } from '../bundler';
import { senderOf, type BundlerEvent } from '../types';
import { bundleToJson, reputationToJson, statusToJson } from './json';

type Topic = keyof Notifications;

const topic = z.enum(['userOperationStatus', 'bundles', 'reputation', 'edits']);
const filter = z.strictObject({ userOpHash: optional(hash), sender: optional(address) });

function notificationOf(
  event: BundlerEvent,
  wanted: { topic: Topic; filter: StatusFilter | undefined },
  bundler: Bundler,
): Notifications[Topic] | undefined {
  if (event.type === 'bundle' && wanted.topic === 'bundles') return bundleToJson(event.bundle);
  if (event.type === 'reputation' && wanted.topic === 'reputation')
    return reputationToJson(event.entry);
  if (event.type === 'edit' && wanted.topic === 'edits') return { of: event.of };
  if (event.type !== 'status' || wanted.topic !== 'userOperationStatus') return undefined;
  const { status } = event;
  const { userOpHash = status.hash, sender = senderOf(status) } = wanted.filter ?? {};
  const matches = userOpHash === status.hash && sender === senderOf(status);
  return matches ? statusToJson(status, bundler.domain.entryPoint) : undefined;
}

export function subscriptionMethods(bundler: Bundler): RpcMethods {
  return {
    eth_subscribe: method({ topic, filter: optional(filter) }, (wanted, context) => {
      const subscription = context.subscribe('eth_subscription');
      const tell = (event: BundlerEvent): void => {
        const notification = notificationOf(event, wanted, bundler);
        if (notification) subscription.send(notification);
      };
      subscription.onEnd(bundler.on(tell));
      // The operation's status may have changed before the client subscribed.
      const status = wanted.filter?.userOpHash && bundler.status(wanted.filter.userOpHash);
      if (status) tell({ type: 'status', status });
      return subscription.id;
    }),
    eth_unsubscribe: unsubscribe,
  };
}

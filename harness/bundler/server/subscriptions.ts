import type { Notifications, StatusFilter } from '../../protocol/bundler-json';
import { hash, method, misfit, optional, unsubscribe, type Param } from '../../rpc/params';
import type { RpcMethods } from '../../rpc/protocol';
import type { Bundler } from '../bundler';
import { senderOf, type BundlerEvent } from '../types';
import { bundleToJson, reputationToJson, statusToJson } from './json';
import { address, field, object } from './params';

type Topic = keyof Notifications;
const TOPICS: readonly Topic[] = ['userOperationStatus', 'bundles', 'reputation'];

const topic: Param<Topic> = (input) => {
  const known = TOPICS.find((each) => each === input);
  if (known) return known;
  throw misfit(TOPICS.join(' or '), input);
};

const filter: Param<StatusFilter> = (input) => {
  const given = object(input, ['userOpHash', 'sender']);
  return {
    userOpHash: field(given, 'userOpHash', optional(hash)),
    sender: field(given, 'sender', optional(address)),
  };
};

function notificationOf(
  event: BundlerEvent,
  wanted: { topic: Topic; filter: StatusFilter | undefined },
  bundler: Bundler,
): Notifications[Topic] | undefined {
  if (event.type === 'bundle' && wanted.topic === 'bundles') return bundleToJson(event.bundle);
  if (event.type === 'reputation' && wanted.topic === 'reputation')
    return reputationToJson(event.entry);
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
      // Whoever waits for one operation may have come too late for its news.
      const status = wanted.filter?.userOpHash && bundler.status(wanted.filter.userOpHash);
      if (status) tell({ type: 'status', status });
      return subscription.id;
    }),
    eth_unsubscribe: unsubscribe,
  };
}

import { isMapping } from '../../base/mapping';
import { within } from '../../options/options';
import type { UserOperation } from '../../protocol/operation';
import { userOpFromJson } from '../../protocol/operation-json';
import { hash, optional } from '../../rpc/params';
import type { Route } from '../../rpc/rest';
import type { Bundler } from '../bundler';
import { rethrowAsRpc } from './json';
import { OPENAPI } from './openapi';
import { entryPointOf, field, object } from './params';
import { healthOf, poolOf, reputationsOf, statusOf } from './queries';

/** The body is the operation, or else `{ userOperation, entryPoint? }`. */
function operationIn(body: unknown, bundler: Bundler): UserOperation {
  if (!isMapping(body) || !('userOperation' in body)) return userOpFromJson(body);
  const envelope = object(body, ['userOperation', 'entryPoint']);
  field(envelope, 'entryPoint', optional(entryPointOf(bundler.domain)));
  return field(envelope, 'userOperation', userOpFromJson);
}

export function restRoutes(bundler: Bundler): Route[] {
  return [
    {
      method: 'POST',
      path: '/user-operations',
      handle: async ({ body }) => {
        const userOpHash = await bundler.send(operationIn(body, bundler)).catch(rethrowAsRpc);
        return { status: 202, body: await statusOf(bundler, userOpHash) };
      },
    },
    {
      method: 'GET',
      path: '/user-operations/{hash}',
      handle: async ({ params }) => {
        const body = await statusOf(
          bundler,
          within(['hash'], () => hash(params.hash)),
        );
        if (body.status !== 'unknown') return { body };
        const error = { message: 'The bundler does not know this operation' };
        return { status: 404, body: { ...body, error } };
      },
    },
    { method: 'GET', path: '/pool', handle: async () => ({ body: await poolOf(bundler) }) },
    {
      method: 'GET',
      path: '/reputation',
      handle: async () => ({ body: await reputationsOf(bundler) }),
    },
    {
      method: 'GET',
      path: '/health',
      handle: async () => {
        const body = await healthOf(bundler);
        return { status: body.status === 'ok' ? 200 : 503, body };
      },
    },
    { method: 'GET', path: '/openapi.json', handle: () => ({ body: OPENAPI }) },
  ];
}

import * as z from 'zod';
import { isMapping } from '../../base/mapping';
import { fromJson, hash, optional } from '../../options/json';
import type { UserOperation } from '../../protocol/operation';
import { operationSchema, userOpFromJson } from '../../protocol/operation-schema';
import type { Route } from '../../rpc/rest';
import type { Bundler } from '../bundler';
import { rethrowTraceable } from './json';
import { openApi } from './openapi';
import { entryPointOf } from './params';
import { healthOf, poolOf, reputationsOf, statusOf } from './queries';

/** The body is the operation, or else `{ userOperation, entryPoint? }`. */
function operationIn(body: unknown, bundler: Bundler): UserOperation {
  if (!isMapping(body) || !('userOperation' in body)) return userOpFromJson(body);
  const entryPoint = optional(entryPointOf(bundler.domain));
  return fromJson(z.strictObject({ entryPoint, userOperation: operationSchema }), body)
    .userOperation;
}

export function restRoutes(bundler: Bundler): Route[] {
  return [
    {
      method: 'POST',
      path: '/user-operations',
      handle: async ({ body }) => {
        const op = operationIn(body, bundler);
        const userOpHash = await bundler.send(op).catch(rethrowTraceable(op, bundler.domain));
        return { status: 202, body: await statusOf(bundler, userOpHash) };
      },
    },
    {
      method: 'GET',
      path: '/user-operations/{hash}',
      handle: async ({ params }) => {
        const body = await statusOf(bundler, fromJson(z.object({ hash }), params).hash);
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
    { method: 'GET', path: '/openapi.json', handle: () => ({ body: openApi() }) },
  ];
}

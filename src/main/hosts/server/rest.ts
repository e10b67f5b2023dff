// Serves /v1, and its OpenAPI document.
import type { IncomingMessage } from 'node:http';
import { OpenAPIGenerator } from '@orpc/openapi';
import { OpenAPIHandler } from '@orpc/openapi/node';
import { ORPCError } from '@orpc/server';
import { ZodToJsonSchemaConverter } from '@orpc/zod/zod4';
import manifest from '../../../../package.json' with { type: 'json' };
import { messageOf } from '../../../shared/errors.ts';
import { quoted } from '../../../shared/parsed.ts';
import type { Context } from '../../api/procedure.ts';
import { v1 } from '../../api/v1/routes.ts';
import { plan, transfer } from '../../api/v1/schemas.ts';
import { LARGEST_BODY_BYTES } from '../http.ts';
import type { Route } from './routes.ts';

/** What reads a body does so by recursion, and would run out of stack. */
const DEEPEST = 64;

export function rest(): Route['answer'] {
  const handler = new OpenAPIHandler<Context>(v1, {
    // A refused plan has its fields where a good one has them.
    customErrorResponseBodyEncoder: ({ code, status, message, data }) => ({
      code,
      status,
      message,
      ...data,
    }),
  });
  let document: Promise<string> | undefined;

  return async ({ request, response, path, authenticate }) => {
    if (path === '/v1/openapi.json' && request.method === 'GET') {
      document ??= describe().then(JSON.stringify);
      const text = await document;
      response.writeHead(200, { 'content-type': 'application/json' }).end(text);
      return;
    }

    const context = await authenticate('token');
    // oRPC takes a body that is parsed already. Its own parser would round a long number.
    if (request.method !== 'GET') Object.assign(request, { body: await readJson(request) });

    const { matched } = await handler.handle(request, response, { prefix: '/v1', context });
    if (matched) return;
    const message = `There is no route ${request.method} ${quoted(path)}. See /v1/openapi.json.`;
    throw new ORPCError('NOT_FOUND', { message });
  };
}

async function readJson(request: IncomingMessage): Promise<unknown> {
  const chunks: Buffer[] = [];
  let size = 0;

  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    size += chunk.length;
    if (size > LARGEST_BODY_BYTES) {
      const message = `A request may have at most ${LARGEST_BODY_BYTES} bytes.`;
      throw new ORPCError('PAYLOAD_TOO_LARGE', { message });
    }
    chunks.push(chunk);
  }

  let body: unknown;
  try {
    const text = new TextDecoder('utf-8', { fatal: true }).decode(Buffer.concat(chunks));
    body = JSON.parse(text || '{}', exactly);
  } catch (error) {
    if (error instanceof RangeError) throw tooDeep();
    const message = `The body is not valid JSON in UTF-8 (${messageOf(error)}).`;
    throw new ORPCError('REFUSED', { status: 400, message });
  }
  if (isDeeperThan(DEEPEST, body)) throw tooDeep();
  return body;
}

function isDeeperThan(levels: number, value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return levels === 0 || Object.values(value).some((each) => isDeeperThan(levels - 1, each));
}

function tooDeep(): Error {
  const message = `The body is nested more than ${DEEPEST} levels deep.`;
  return new ORPCError('REFUSED', { status: 400, message });
}

/** An amount, and any number that a float cannot hold, becomes the text that was sent. */
function exactly(key: string, value: unknown, { source }: { source?: string } = {}): unknown {
  return typeof value === 'number' && (key === 'amount' || `${value}` !== source) ? source : value;
}

const FAILURE = {
  description:
    '400: a bad request. 401: no valid token. 403: its roles do not allow this. 404: not found. ' +
    '422: the plan has errors, or the key was used for another body. 409, 429, 503: try again.',
  content: {
    'application/json': {
      schema: {
        type: 'object' as const,
        properties: {
          code: { type: 'string' as const },
          status: { type: 'integer' as const },
          message: { type: 'string' as const },
        },
        required: ['code', 'status', 'message'],
      },
    },
  },
};

async function describe(): Promise<object> {
  const generator = new OpenAPIGenerator({ schemaConverters: [new ZodToJsonSchemaConverter()] });
  const document = await generator.generate(v1, {
    info: { title: 'Waybill', version: manifest.version },
    servers: [{ url: '/v1' }],
    security: [{ token: [] }],
    components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
    commonSchemas: { Transfer: { schema: transfer }, Plan: { schema: plan } },
  });

  for (const item of Object.values(document.paths ?? {})) {
    for (const operation of [item?.get, item?.post])
      if (operation?.responses) operation.responses.default = FAILURE;
  }
  return document;
}

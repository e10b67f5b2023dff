// Fireblocks on loopback. Its authentication, routes and statuses follow @fireblocks/ts-sdk 18
// (network/bearerTokenProvider.ts, api/transactions-api.ts), and its messages follow
// @fireblocks/fireblocks-web3-provider 1.4.0. It signs with ethers, which the desk does not use.
import { createHash, generateKeyPairSync, randomUUID, verify } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { SigningKey, TypedDataEncoder } from 'ethers';
import { onTestFinished } from 'vitest';

const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });

export const API_USER = {
  apiKey: '0b9f7c52-6d0e-4f4b-9a51-3c1d2e7a8f60',
  secretKey: privateKey.export({ type: 'pkcs8', format: 'pem' }) as string,
};

export async function startFireblocks(key: string) {
  const nonces = new Set<string>();
  const state = {
    key,
    /** What a new request becomes. */
    status: 'COMPLETED',
    /** It takes the next request, and hangs up without an answer. */
    hangsUp: false,
    requests: [] as { id: string; status: string; hash: string; body: any }[],
  };

  function isAuthentic({ headers, url }: IncomingMessage, body: string): boolean {
    const [head = '', payload = '', signature = ''] = `${headers.authorization}`
      .slice(7)
      .split('.');
    const signed = Buffer.from(`${head}.${payload}`);
    if (!verify('RSA-SHA256', signed, publicKey, Buffer.from(signature, 'base64url'))) return false;

    const [{ alg }, claims] = [head, payload].map((part) =>
      JSON.parse(`${Buffer.from(part, 'base64url')}`),
    );
    const isNew = !nonces.has(claims.nonce);
    nonces.add(claims.nonce);
    return (
      isNew &&
      alg === 'RS256' &&
      claims.uri === url &&
      [claims.sub, headers['x-api-key']].every((each) => each === API_USER.apiKey) &&
      claims.exp > Date.now() / 1000 &&
      claims.exp - claims.iat <= 56 &&
      claims.bodyHash === createHash('sha256').update(body).digest('hex')
    );
  }

  function hashOf({ operation, source, assetId, extraParameters }: any): string | undefined {
    const [{ type, content }] = extraParameters.rawMessageData.messages;
    if (source.type !== 'VAULT_ACCOUNT' || source.id !== '0' || assetId !== 'ETH') return undefined;
    if (operation === 'RAW') return /^[\da-f]{64}$/.test(content) ? `0x${content}` : undefined;
    if (operation !== 'TYPED_MESSAGE' || type !== 'EIP712') return undefined;

    const { EIP712Domain, ...types } = content.types;
    return EIP712Domain && TypedDataEncoder.hash(content.domain, types, content.message);
  }

  function answer(request: IncomingMessage, sent: string): [number, object] {
    if (!isAuthentic(request, sent)) return [401, { message: 'Unauthorized', code: -7 }];
    const find = (id: unknown) => state.requests.find(({ body }) => body.externalTxId === id);

    if (request.method === 'POST' && request.url === '/v1/transactions') {
      const body = JSON.parse(sent);
      const hash = hashOf(body);
      if (!hash) return [400, { message: 'Invalid request' }];
      if (find(body.externalTxId)) return [400, { message: 'The external id already exists' }];

      const id = randomUUID();
      state.requests.push({ id, status: state.status, hash, body });
      return [200, { id, status: 'SUBMITTED' }];
    }

    const found = find(request.url?.match(/^\/v1\/transactions\/external_tx_id\/(.+)$/)?.[1] ?? '');
    if (!found) return [404, { message: 'Not found' }];

    const { r, s, yParity } = new SigningKey(state.key).sign(found.hash);
    const signature = { r: r.slice(2), s: s.slice(2), v: yParity };
    const signedMessages = found.status === 'COMPLETED' ? [{ signature }] : [];
    return [200, { id: found.id, status: found.status, subStatus: '', signedMessages }];
  }

  const server = createServer(async (request, response) => {
    const [status, body] = answer(request, await text(request));
    if (state.hangsUp && request.method === 'POST') {
      state.hangsUp = false;
      return void response.destroy();
    }
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
  }).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');

  return { state, endpoint: `http://127.0.0.1:${(server.address() as AddressInfo).port}/v1` };
}

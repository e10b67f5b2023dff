import { expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { createNodeCache } from '../../src/main/chains/node-cache.ts';
import { connectNodes } from '../../src/main/chains/node-client.ts';
import { tonProtocol } from '../../src/main/chains/ton/node.ts';
import { type Meddler, SILENCE, startProxy } from '../support/proxy.ts';

const MAINNET = 'F6OpKZKqvqeFp6CQmFomXNMfMj2EnaUSOXN+Mh+wVWk=';
const TESTNET = 'gj+B8wb/AmlPk1z1AhVI484rhrUpgSr2oSFIh56VoSg=';

const no = (code: number, error: string) => ({ ok: false, code, error });

async function toncenter(send: Meddler, { root_hash = MAINNET, time = 1_000 } = {}) {
  const node = await startProxy('http://127.0.0.1', (request, forward) => {
    if (request.method === 'sendBoc') return send(request, forward);
    return { ok: true, result: { init: { root_hash }, number: time, time } };
  });
  onTestFinished(node.close);
  const sends = () => node.requests.filter(({ method }) => method === 'sendBoc').length;
  return { url: `${node.url}/?api_key=a-key-of-some-length`, sends };
}

function connect(id: number, ...nodes: { url: string }[]) {
  const { ask: node, readHead } = connectNodes(
    'ton',
    { id, rpc: nodes.map(({ url }) => url) },
    tonProtocol(id, ['head', {}, z.object({ number: z.int(), time: z.int() })]),
    createNodeCache(),
  );
  return { readHead, send: () => node('sendBoc', {}, z.literal('sent')) };
}

const accept = () => ({ ok: true, result: 'sent' });

test('a message goes past TON nodes that fail, and never to one of another network', async () => {
  const nodes = await Promise.all([
    toncenter(accept, { time: 900 }),
    toncenter(accept, { root_hash: TESTNET }),
    toncenter(() => SILENCE),
    toncenter(() => no(401, 'API key does not exist')),
    toncenter(() => ({ ok: true, result: null })),
    toncenter(() => no(500, 'LITE_SERVER_NOTREADY a-key-of-some-length')),
    toncenter(accept),
  ]);
  const pool = connect(-239, ...nodes);

  expect(await pool.readHead()).toMatchObject({ time: 1_000 });
  expect([await pool.send(), await pool.send()]).toEqual(['sent', 'sent']);
  expect(nodes.map(({ sends }) => sends())).toEqual([0, 0, 1, 1, 1, 2, 2]);

  await expect(connect(-239, nodes[5]).send()).rejects.toThrow(/refused sendBoc: .*NOTREADY …/);
  for (const id of [-3, 7])
    await expect(connect(id, nodes[0]).send()).rejects.toThrow(/serves TON's mainnet/);
});

test('requests that a TON node turns away queue for it, a second apart', async () => {
  const times: number[] = [];
  const node = await toncenter(() => {
    if (times.length > 0 && performance.now() < times.at(-1)! + 800) return no(429, 'Ratelimit');
    times.push(performance.now());
    return accept();
  });
  const { send } = connect(-239, node);

  expect(await Promise.all([send(), send(), send()])).toEqual(['sent', 'sent', 'sent']);
});

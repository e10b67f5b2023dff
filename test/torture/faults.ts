// What goes wrong between the desk and the world, at moments that a seed decides.
import { watch } from 'node:fs';
import { type Hex, keccak256, numberToHex, parseGwei } from 'viem';
import { privateKeyToAccount } from 'viem/accounts';
import { practiceKey } from '../../src/main/signers/practice.ts';
import { pauseLending } from '../support/actions.ts';
import { dice } from '../support/dice.ts';
import { EXPIRING } from '../support/expiring-desk.ts';
import { type Meddler, RawReply, rpcResult, SILENCE } from '../support/proxy.ts';
import type { Doom, Moment } from './doom.ts';
import type { FullDesk } from './round.ts';

/** Chances in 10,000: for the first six at each send, and for the others at each request. */
export const CHANCES = {
  'send accepted, not answered': 1_000,
  'send acknowledged, dropped': 800,
  'fee spike': 100,
  'nonce used by another wallet': 30,
  'send undone by a reorg': 150,
  'market paused': 2_500,
  'HTTP 429': 40,
  'HTML page': 40,
  'cut-off body': 40,
  'time-out': 1,
  'lagging node': 50,
  'reorg of the origin': 20,
  'reorg of a destination': 30,
};

type Fault = keyof typeof CHANCES;
type Strikes = (fault: Fault) => boolean;

export type Faults = {
  /** Faults fall until `calm`, from dice that belong to this start alone. */
  begin(start: string, doom: Doom, pausesMarket?: boolean): void;
  reopenMarket(): Promise<void>;
  /** For the test's own transactions, which would wait for ever for a receipt that a reorg took. */
  betweenReorgs<T>(work: () => Promise<T>): Promise<T>;
  /** By chain, what another wallet sent from the account. */
  outside: Record<string, Hex[]>;
  /** Also ends what would outlast the faults. */
  calm(): Promise<void>;
};

const CHAINS = ['base', 'arbitrum', 'ethereum', 'tac'] as const;
export type EvmChain = (typeof CHAINS)[number];

const SERVICES = ['eco', 'across', 'oif', 'lifi', 'relay', 'trails', 'cctp'];
const ORDERS = /\/(v1\/orders|execute\/permits|CommitIntent|ExecuteIntent)/;

const DEEPEST_REORG = 3;
const LAG = { blocks: 3n, requests: 20 };
const JSON_TYPE = 'application/json';
const PAGE = '<html><body><h1>502 Bad Gateway</h1></body></html>';

/** A time-out costs the desk 10 seconds or more, so only a `slow` run has them. */
export async function injectFaults(
  desk: FullDesk,
  count: (what: string) => void,
  slow: boolean,
  only: readonly Fault[] = Object.keys(CHANCES) as Fault[],
  { behind }: { behind?: ((chain: EvmChain, faulty: Meddler) => Meddler) | undefined } = {},
): Promise<Faults> {
  let storm: { start: string; doom: Doom; dice: Map<string, () => number> } | null = null;

  let market: 'spared' | 'open' | 'paused' = 'spared';
  let turn: Promise<unknown> = Promise.resolve();
  const outside: Faults['outside'] = {};

  function betweenReorgs<T>(work: () => Promise<T>): Promise<T> {
    const done = turn.then(work);
    turn = done.catch(() => {});
    return done;
  }

  async function reopenMarket(): Promise<void> {
    const wasPaused = market === 'paused';
    market = 'spared';
    if (!wasPaused) return;

    await betweenReorgs(async () => {
      await pauseLending(desk.practice, 'USDC', false);
      await desk.practice.client('arbitrum').mine({ blocks: DEEPEST_REORG });
    });
  }

  /** Each place has its own dice, so that a replay does not hang on which answered first. */
  function rollAt(place: string): number {
    if (!storm) return 99;
    const roll = storm.dice.get(place) ?? dice(`${storm.start} ${place}`);
    storm.dice.set(place, roll);
    return roll();
  }

  /** What any node or service may do. */
  function unreliable(
    place: string,
    momentOf: (request: any, path: string) => Moment,
    inner?: (strikes: Strikes) => Meddler,
  ): Meddler {
    const strikes: Strikes = (fault) => {
      const does =
        only.includes(fault) &&
        100 * rollAt(`${place} ${fault}`) + rollAt(`${place} ${fault}`) < CHANCES[fault];
      if (does) count(fault);
      return does;
    };
    const answer: Meddler = inner?.(strikes) ?? ((_, forward) => forward());

    return async (request, forward, path) => {
      if (!storm) return forward();
      const { doom } = storm;
      const moment = momentOf(request, path);

      if (doom.isDue(moment)) {
        // Half the time it strikes before the other side has the request, and half the time after.
        const answered = rollAt(place) < 50 && (await forward());
        return doom.strike() ? SILENCE : answered || forward();
      }

      if (moment !== 'request' && strikes('send accepted, not answered'))
        return forward().then(() => SILENCE);
      if (strikes('HTTP 429')) return new RawReply({ status: 429, type: JSON_TYPE, body: '{}' });
      if (strikes('HTML page')) {
        const status = rollAt(place) < 50 ? 200 : 502;
        return new RawReply({ status, type: 'text/html', body: PAGE });
      }
      if (strikes('cut-off body')) {
        const body = JSON.stringify(await forward());
        return new RawReply({ status: 200, type: JSON_TYPE, body, cut: true });
      }
      if (slow && strikes('time-out')) return forward().then(() => new Promise(() => {}));

      return answer(request, forward, path);
    };
  }

  function evmNode(chain: EvmChain): Meddler {
    const client = desk.practice.client(chain);
    const isSend = ({ method }: any) => method === 'eth_sendRawTransaction';
    let lagsFor = 0;

    const reorg = () => {
      const params = [1 + (rollAt(chain) % DEEPEST_REORG), []];
      return betweenReorgs(() => client.request({ method: 'anvil_reorg', params } as any));
    };

    async function lagged(request: any, forward: (request?: any) => Promise<any>) {
      const head = (await client.getBlockNumber({ cacheTime: 0 })) - LAG.blocks;
      if (request.method === 'eth_blockNumber') return rpcResult(request, numberToHex(head));

      const params = request.params?.map((each: unknown) =>
        each === 'latest' || each === 'pending' ? numberToHex(head) : each,
      );
      const answer = await forward({ ...request, params });
      return BigInt(answer.result?.blockNumber ?? 0) > head ? rpcResult(request, null) : answer;
    }

    async function send(strikes: Strikes, request: any, forward: () => Promise<any>) {
      if (strikes('send acknowledged, dropped'))
        return rpcResult(request, keccak256(request.params[0]));

      if (strikes('nonce used by another wallet')) {
        const account = privateKeyToAccount(practiceKey(desk.role));
        const hash = await client.sendTransaction({ account, to: account.address });
        outside[chain] = [...(outside[chain] ?? []), hash];
      }
      if (market === 'open' && strikes('market paused')) {
        market = 'paused';
        await betweenReorgs(() => pauseLending(desk.practice, 'USDC', true));
      }
      if (strikes('fee spike')) {
        await client.setNextBlockBaseFeePerGas({ baseFeePerGas: parseGwei('10') });
        await client.mine({ blocks: 1 });
      }

      const answer = await forward();
      if (strikes('send undone by a reorg')) await reorg();
      return answer;
    }

    return unreliable(
      chain,
      (request) => (isSend(request) ? 'send' : 'request'),
      (strikes) => async (request, forward) => {
        if (isSend(request)) return send(strikes, request, forward);

        if (strikes(`reorg of ${chain === 'base' ? 'the origin' : 'a destination'}`)) await reorg();
        if (strikes('lagging node')) lagsFor = LAG.requests;
        return lagsFor-- > 0 ? lagged(request, forward) : forward();
      },
    );
  }

  for (const chain of CHAINS) {
    const faulty = evmNode(chain);
    await desk.proxyNode(chain as 'base', behind?.(chain, faulty) ?? faulty);
  }
  for (const rail of SERVICES) {
    const meddle = unreliable(rail, (_, path) => (ORDERS.test(path) ? 'order' : 'request'));
    await desk.proxyService(rail, meddle);
  }
  await desk.proxySequencers(unreliable('sequencer', () => 'request'));
  await desk.proxyTon(
    unreliable(
      'ton',
      (request) => (request?.method === 'sendBoc' ? 'send' : 'request'),
      (strikes) => (request, forward) =>
        request?.method === 'sendBoc' && strikes('send acknowledged, dropped')
          ? { ok: true, id: request.id, jsonrpc: '2.0', result: { '@type': 'ok' } }
          : forward(),
    ),
  );

  for (const family of EXPIRING) {
    const { isBroadcast, proxy } = desk[family];
    const accepted = (request: any) =>
      family === 'tron' ? { result: true } : rpcResult(request, '1'.repeat(64));

    await proxy(
      unreliable(
        family,
        (request, path) => (isBroadcast(request, path) ? 'send' : 'request'),
        (strikes) => (request, forward, path) =>
          isBroadcast(request, path) && strikes('send acknowledged, dropped')
            ? accepted(request)
            : forward(),
      ),
    );
  }

  let writes: ReturnType<typeof watch> | undefined;
  return {
    outside,
    betweenReorgs,
    reopenMarket,

    begin(start, doom, pausesMarket = false) {
      market = pausesMarket ? 'open' : 'spared';
      storm = { start, doom, dice: new Map() };
      writes ??= watch(desk.folder, (_, name) => {
        if (name?.endsWith('-wal') && storm?.doom.isDue('write')) storm.doom.strike();
      });
    },

    async calm() {
      writes?.close();
      [storm, writes] = [null, undefined];
      await reopenMarket();
      for (const chain of CHAINS) {
        await desk.practice.client(chain).setNextBlockBaseFeePerGas({ baseFeePerGas: 7n });
        await desk.practice.client(chain).mine({ blocks: 1 });
      }
    },
  };
}

// An account's history from its tokens' logs, and from the receipts of the transactions that it sent.
import { isDeepStrictEqual } from 'node:util';
import pLimit from 'p-limit';
import { encodeFunctionData, toEventSelector } from 'viem';
import { z } from 'zod';
import type { Money } from '../../../shared/amount.ts';
import { must, unique } from '../../../shared/collections.ts';
import { UnavailableError } from '../../../shared/errors.ts';
import {
  abiAddressOf,
  TRX,
  type TronAddress,
  tronAddressOf,
} from '../../../shared/families/tron.ts';
import type { AccountHistory, AccountMovement, BalancesAt } from '../account-history.ts';
import {
  finalBefore,
  gasOf,
  listedTokens,
  moneyOf,
  movementPages,
  positionOf,
  transferOf,
} from '../history-pages.ts';
import type { Ask } from '../node-client.ts';
import { accountSchema, amount, notFound } from './account.ts';
import { callSchema, TRC20 } from './contracts.ts';
import {
  movesIn,
  PAGE_BLOCKS,
  type PlacedLog,
  readLogs,
  TRANSFER,
  topicOf,
  transfersOf,
} from './logs.ts';
import { blockSchema } from './node.ts';
import { infoSchema, toReceipt } from './receipts.ts';
import { blockBefore, readBlock, type TronSnapshot } from './snapshot.ts';

/** An approval moves nothing, but leads to the fee that it cost. */
const APPROVAL = toEventSelector('Approval(address,address,uint256)');

const REQUESTS_AT_ONCE = 4;
const MOST_READINGS = 5;

const hexAddress = z.string().transform(tronAddressOf).optional();

const contractSchema = z.object({
  type: z.string(),
  parameter: z.object({
    value: z.object({
      owner_address: hexAddress,
      to_address: hexAddress,
      contract_address: hexAddress,
      amount,
      call_value: amount,
    }),
  }),
});

/** Who sent a transaction, and the TRX that it carried. A TRC-10 transfer has an `amount` too. */
const valueSchema = z
  .object({ raw_data: z.object({ contract: z.tuple([contractSchema]) }) })
  .transform(({ raw_data: { contract } }) => {
    const [{ type, parameter }] = contract;
    const { owner_address: from = null, to_address, contract_address, ...sums } = parameter.value;
    const to = to_address ?? contract_address ?? null;
    return { from, to, amount: type === 'TransferContract' ? sums.amount : sums.call_value };
  });

export const tronHistory: AccountHistory<'tron'> = {
  latest,

  before: (chain, _holder, time) =>
    finalBefore(chain, time, async (first) =>
      readBlock(chain, await blockBefore(chain, time, first)),
    ),

  // A node has the state of its solid block, and of no earlier one.
  async balancesAt(chain, holder, at) {
    if (at.block < chain.final.number) return null;

    const { block, balances } = await latest(chain, holder);
    return block === at.block ? balances : null;
  },

  async *movements(chain, { holder, after, until, signedIn }) {
    if (after.block >= until.block) yield { movements: [], reached: until };

    for (let from = after.block; from < until.block; from += PAGE_BLOCKS) {
      const last = Math.min(from + PAGE_BLOCKS, until.block);
      const items = await readOwnLogs(chain, holder, from, last);

      yield* movementPages(
        { until, signedIn },
        { items, after: from, until: last },
        {
          sent: (some, signed) => readSent(chain, holder, some, signed),
          tokens: (some) => tokenMovementsIn(chain, holder, some),
          block: (number) => readBlock(chain, number),
        },
      );
    }
  },
};

/**
 * No reply says which block its state is of. So the balances are read between two readings of the
 * solid block that agree. Where a node is too slow for that, the block is read between two of them.
 */
function latest(chain: TronSnapshot, holder: TronAddress): Promise<BalancesAt> {
  return chain.node.onOneNode(async (ask) => {
    const readSolid = (): Promise<z.output<typeof blockSchema>> =>
      ask('walletsolidity/getblock', { detail: false }, blockSchema);
    let block = await readSolid();
    let earlier: Money[] | undefined;

    for (let count = 0; count < MOST_READINGS; count++) {
      const balances = await readSolidBalances(chain, ask, holder);
      const next = isDeepStrictEqual(balances, earlier) ? block : await readSolid();
      if (next.number === block.number) return { ...positionOf(block), balances };
      [block, earlier] = [next, balances];
    }
    throw new UnavailableError(`The balances of ${holder} on ${chain.name} kept changing.`);
  });
}

function readSolidBalances(chain: TronSnapshot, ask: Ask, holder: TronAddress): Promise<Money[]> {
  const args = [abiAddressOf(holder)] as const;
  const data = encodeFunctionData({ abi: TRC20, functionName: 'balanceOf', args }).slice(2);

  const tokens = listedTokens(chain.config).map(async (token) => {
    const params = { owner_address: holder, contract_address: token.address, data, visible: true };
    const { output, error } = await ask(
      'walletsolidity/triggerconstantcontract',
      params,
      callSchema,
    );
    if (error === null && output.length >= 66) return moneyOf(token, BigInt(output.slice(0, 66)));
    throw new UnavailableError(`${token.address} on ${chain.name} gave no balance.`);
  });
  const coin = ask(
    'walletsolidity/getaccount',
    { address: holder, visible: true },
    z.union([notFound, accountSchema]),
  ).then((account) => moneyOf(TRX, account?.balance ?? 0n));

  return Promise.all([...tokens, coin]);
}

/** A transfer to itself is there twice, and is no movement. */
async function readOwnLogs(
  chain: TronSnapshot,
  holder: TronAddress,
  after: number,
  until: number,
): Promise<PlacedLog[]> {
  const addresses = listedTokens(chain.config).map(({ address }) => address);
  const incoming = { ...transfersOf(chain, 'to', [holder]), addresses };
  const outgoing = { addresses, topics: [[TRANSFER, APPROVAL], [topicOf(holder)]] };

  return [
    ...(await readLogs(chain, incoming, after, until)),
    ...(await readLogs(chain, outgoing, after, until)),
  ];
}

async function tokenMovementsIn(
  chain: TronSnapshot,
  holder: TronAddress,
  logs: readonly PlacedLog[],
): Promise<AccountMovement[]> {
  const tokens = listedTokens(chain.config);

  const all = await pLimit(REQUESTS_AT_ONCE).map(logs, async (log) => {
    const token = must(tokens.find(({ address }) => address === log.address));
    const [change] = movesIn([log]).flatMap((move) => transferOf(token, holder, move));
    return change
      ? { ...change, tx: log.id, ...positionOf(await readBlock(chain, log.block)) }
      : [];
  });
  return all.flat();
}

/** The TRX and the fee of each of these transactions that the holder itself sent. */
async function readSent(
  { name, node }: TronSnapshot,
  holder: TronAddress,
  logs: readonly PlacedLog[],
  signed: readonly string[],
): Promise<AccountMovement[]> {
  const logged = new Set(logs.map(({ id }) => id));
  const read = <T>(path: string, value: string, schema: z.ZodType<T>): Promise<T | null> =>
    node.ask(`walletsolidity/${path}`, { value }, z.union([notFound, schema]));

  const all = await pLimit(REQUESTS_AT_ONCE).map(unique([...logged, ...signed]), async (tx) => {
    const sent = await read('gettransactionbyid', tx, valueSchema);
    if (sent && sent.from !== holder) return [];

    const info = sent && (await read('gettransactioninfobyid', tx, infoSchema));
    if (!info) {
      // One that the journal alone names may have expired unsent.
      if (!sent && !logged.has(tx)) return [];
      throw new UnavailableError(`The node of ${name} has no solid receipt of ${tx}.`);
    }

    const { error, fee, block, time } = toReceipt(info, true);
    return [...(error === null ? transferOf(TRX, holder, sent) : []), ...gasOf(TRX, -fee)].map(
      (change) => ({ ...change, tx, block, time }),
    );
  });
  return all.flat();
}

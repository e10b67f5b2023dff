// An account's history from its tokens' logs, and from the receipts of the transactions that it sent.

import pLimit from 'p-limit';
import {
  type Address,
  checksumAddress,
  type Hex,
  numberToHex,
  parseAbi,
  size,
  toEventSelector,
  zeroAddress,
} from 'viem';
import type { Money } from '../../../shared/amount.ts';
import { grouped, must, unique } from '../../../shared/collections.ts';
import { UnavailableError } from '../../../shared/errors.ts';
import type { AccountHistory, AccountMovement } from '../account-history.ts';
import {
  type Change,
  changeOf,
  coinOf,
  finalBefore,
  gasOf,
  type Listed,
  listedTokens,
  moneyOf,
  movementPages,
  positionOf,
  transferOf,
} from '../history-pages.ts';
import { behind } from '../node-errors.ts';
import { wordOf } from './call.ts';
import { balanceOf, TRANSFER_EVENT } from './erc20.ts';
import { distinct, type Log, readSpans, toTokenTransfer, transfersOf, withTimes } from './logs.ts';
import { blockBefore, readMined } from './mined.ts';
import { unlessRefused } from './node.ts';
import { isFeeReturnedTo, returnedFeeOf } from './returned-fee.ts';
import { asOf, readBlock, readGasBalance, type Snapshot } from './snapshot.ts';

/** Each names the holder first. An approval moves nothing, but leads to the gas that it cost. */
const OTHER_EVENTS = parseAbi([
  'event Approval(address indexed owner, address indexed spender, uint256 value)',
  'event Deposit(address indexed holder, uint256 amount)',
  'event Withdrawal(address indexed holder, uint256 amount)',
]);
const [TRANSFER, , DEPOSIT, WITHDRAWAL] = [TRANSFER_EVENT, ...OTHER_EVENTS].map((event) =>
  toEventSelector(event),
);

const LOG_QUERIES_PER_PAGE = 20;
const REQUESTS_AT_ONCE = 8;

export const evmHistory: AccountHistory<'evm'> = {
  async latest(chain, holder) {
    const balances = await readBalancesAt(chain, holder, chain.final.number);
    if (balances) return { ...positionOf(chain.final), balances };

    throw new UnavailableError(
      `The node of ${chain.name} keeps no state for its final block, ${chain.final.number}, so it cannot give final balances. Add a node that keeps older state.`,
    );
  },

  before: (chain, _holder, time) =>
    finalBefore(chain, time, async (first) =>
      readBlock(chain, await blockBefore(chain, time, first)),
    ),

  balancesAt: (chain, holder, { block }) => readBalancesAt(chain, holder, block),

  async *movements(chain, { holder, after, until, signedIn }) {
    if (until.block > chain.final.number) throw behind(chain.name);
    if (after.block >= until.block) yield { movements: [], reached: until };

    for (let from = after.block; from < until.block; ) {
      const { logs, reached } = await readOwnLogs(chain, holder, from, until.block);

      yield* movementPages(
        { until, signedIn },
        { items: logs, after: from, until: reached },
        {
          sent: (some, signed) => readSent(chain, holder, some, signed as Hex[]),
          tokens: (some) => tokenMovementsIn(chain, holder, some),
          block: (number) => readBlock(chain, number),
        },
      );
      from = reached;
    }
  },
};

/** Each token is asked by itself, since a multicall contract may be younger than the block. */
function readBalancesAt(chain: Snapshot, holder: Address, block: number): Promise<Money[] | null> {
  const tokens = listedTokens(chain.config).map(async (token) => {
    const { to, data } = balanceOf(token.address, holder);
    const params: [{ to: Address; data: Hex }, Hex] = [{ to, data }, numberToHex(block)];
    const answer = await chain.rpc({ method: 'eth_call', params });
    // A token that was not deployed yet answers with nothing.
    return moneyOf(token, size(answer) < 32 ? 0n : wordOf(answer, 0));
  });
  const coin = readGasBalance(asOf(chain, block), holder).then((amount) =>
    moneyOf(coinOf(chain.config), amount),
  );
  return unlessRefused(Promise.all([...tokens, coin]));
}

async function readOwnLogs(
  chain: Snapshot,
  holder: Address,
  after: number,
  until: number,
): Promise<{ logs: Log[]; reached: number }> {
  const tokens = listedTokens(chain.config).map(({ address }) => address);
  const outgoing = transfersOf({ tokens, side: 'from', holders: [holder] });
  const incoming = transfersOf({ tokens, side: 'to', holders: [holder] });
  let queries = 0;

  const sent = await readSpans(
    chain,
    { ...outgoing, events: [...outgoing.events, ...OTHER_EVENTS] },
    [[after + 1, until]],
    () => ++queries >= LOG_QUERIES_PER_PAGE,
  );
  const reached = Math.min(sent.reached, until);
  const received = await readSpans(chain, incoming, [[after + 1, reached]]);
  return { logs: distinct([...sent.logs, ...received.logs]), reached };
}

async function tokenMovementsIn(
  chain: Snapshot,
  holder: Address,
  logs: readonly Log[],
): Promise<AccountMovement[]> {
  const tokens = listedTokens(chain.config);

  const moving = grouped(logs, ({ tx }) => tx).flatMap((all) =>
    all.flatMap((log) => {
      const token = must(tokens.find(({ address }) => address === log.address));
      const changes =
        log.topics[0] === TRANSFER
          ? toTokenTransfer(log).flatMap((move) => transferOf(token, holder, move))
          : wrappingIn(chain, token, log, all);
      return changes.length > 0 ? { ...log, changes } : [];
    }),
  );
  return (await withTimes(chain, moving)).flatMap(({ changes, tx, block, time }) =>
    changes.map((change) => ({ ...change, tx, block, time })),
  );
}

/** WETH9 mints and burns with no `Transfer`. The coin that it takes is its transaction's value. */
function wrappingIn(
  { config }: Snapshot,
  token: Listed,
  { topics: [event], data }: Log,
  beside: readonly Log[],
): Change[] {
  const isWrapped =
    token.token === `W${config.gasToken}` ||
    Object.values(config.markets).some(
      ({ kind, address }) => kind === 'weth' && address === token.address,
    );
  if (!isWrapped || (event !== DEPOSIT && event !== WITHDRAWAL)) return [];

  const amount = wordOf(data, 0);
  const isLoggedTwice = beside
    .filter(({ address, topics }) => address === token.address && topics[0] === TRANSFER)
    .flatMap(toTokenTransfer)
    .some(({ from, to }) => (event === DEPOSIT ? from : to) === zeroAddress);
  const change = event === DEPOSIT ? amount : -amount;

  return [
    ...(isLoggedTwice ? [] : changeOf(token, change, token.address)),
    ...(event === WITHDRAWAL ? changeOf(coinOf(config), amount, token.address) : []),
  ];
}

/** The value and the gas of each of these transactions that the holder itself sent. */
async function readSent(
  chain: Snapshot,
  holder: Address,
  logs: readonly Log[],
  signed: readonly Hex[],
): Promise<AccountMovement[]> {
  const logged = new Set(logs.map(({ tx }) => tx));
  const coin = coinOf(chain.config);

  const all = await pLimit(REQUESTS_AT_ONCE).map(unique([...logged, ...signed]), async (tx) => {
    const sent = await chain.rpc({ method: 'eth_getTransactionByHash', params: [tx] });
    if (sent && checksumAddress(sent.from) !== holder) return [];

    const mined = sent && (await readMined(chain, tx));
    if (!mined) {
      // One that the journal alone names may have been replaced, or dropped in a reorg.
      if (!logged.has(tx)) return [];
      throw new UnavailableError(`The node of ${chain.name} has logs of ${tx}, and no receipt.`);
    }

    const { result, gasCost, block, time } = mined.outcome;
    const to = sent.to ? checksumAddress(sent.to) : null;
    const value = result === 'succeeded' ? BigInt(sent.value) : 0n;
    const isFee = value > 0n && (signed.includes(tx) || isFeeReturnedTo(holder, value, sent.input));
    const amount = isFee ? value - returnedFeeOf(value, mined.logs) : value;
    return [
      ...transferOf(coin, holder, { from: holder, to, amount }),
      ...gasOf(coin, -gasCost),
    ].map((change) => ({ ...change, tx, block, time }));
  });
  return all.flat();
}

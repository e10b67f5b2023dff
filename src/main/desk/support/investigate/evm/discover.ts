import { type Address, checksumAddress, type Hex } from 'viem';
import { formatMoney } from '../../../../../shared/amount.ts';
import { unique } from '../../../../../shared/collections.ts';
import { chainsOf, evmChain } from '../../../../../shared/config.ts';
import { DIRECT } from '../../../../../shared/rails.ts';
import { readTokenTransfers } from '../../../../chains/evm/logs.ts';
import { type Mined, readMined } from '../../../../chains/evm/mined.ts';
import { readNonce, type Snapshot } from '../../../../chains/evm/snapshot.ts';
import { encode } from '../../../../journal/model/json.ts';
import { paymentsIn } from '../../../../rails/direct/find.ts';
import { assetAt } from '../../../../rails/kit/assets.ts';
import type { Search } from '../../../../rails/kit/search.ts';
import { askRails } from '../ask-rails.ts';
import { type Found, MOST_TRANSACTIONS, type Recorded } from '../search.ts';

export async function byHash(search: Recorded, hash: Hex): Promise<Found[] | null> {
  const asked = Object.keys(chainsOf(search.config, 'evm')).map((name) =>
    search.ask(name, async () => transactionOn(search, await search.views({ chain: name }), hash)),
  );
  const [tx] = (await Promise.all(asked)).flat();
  return tx ? inTransaction(search, tx) : null;
}

/**
 * The transaction may be on either end. If every rail answers and none claims it, its token
 * transfers are direct payments.
 */
export async function inTransaction(search: Recorded, tx: Mined): Promise<Found[]> {
  const { chain, outcome, moves } = tx;
  const it = `${outcome.hash} on ${chain.name}`;
  if (outcome.result === 'reverted') {
    search.remark(`${it} reverted, so nothing but gas left ${tx.from}.`);
    return [];
  }

  const found = await askRails(search, { kind: 'transaction', tx });
  if (found.length > 0 || search.givenUp.has(outcome.hash)) return found;

  const isSure = search
    .coverage()
    .unreached.every(({ place }) => place !== chain.name && evmChain(search.config, place));
  const payments = isSure ? await paymentsIn(search.config, tx) : null;
  if (payments?.length) return payments.map((payment) => ({ ...payment, rail: DIRECT }));

  const moved = moves.slice(0, 3).flatMap(({ address, from, to, amount }) => {
    const asset = assetAt(search.config, chain.config.id, address);
    return 'value' in asset
      ? `${formatMoney({ ...asset.value, amount })} went from ${from} to ${to}.`
      : [];
  });
  search.remark([`${it} is no transfer that could be rebuilt.`, ...moved].join(' '));
  return [];
}

async function transactionOn(search: Search, chain: Snapshot, hash: Hex): Promise<Mined[]> {
  const mined = await readMined(chain, hash);
  if (mined) return [mined];

  const waiting = await chain.rpc({ method: 'eth_getTransactionByHash', params: [hash] });
  if (!waiting) return [];

  const [from, nonce] = [checksumAddress(waiting.from), Number(waiting.nonce)];
  const next = await readNonce(chain, from);
  const why =
    nonce > next
      ? `It has nonce ${nonce}, and is stuck until nonce ${next} is mined.`
      : 'It is next in its queue.';
  search.remark(
    `${hash} is waiting for a block on ${chain.name}, so the money is still with ${from}. ${why}`,
  );
  return [];
}

/** A payer, a recipient and a vault all show in the tokens' own logs, once money has moved. */
export async function aroundAddress(search: Recorded, address: Address): Promise<Found[]> {
  const named = await askRails(search, { kind: 'address', address });
  const seen = new Set(named.map(({ funding }) => funding.hash));
  const chains = Object.keys(chainsOf(search.config, 'evm'));

  const around = await search.onChains(chains, async (chain, after) => {
    const hashes = (await transactionsOf(chain, address, after)).filter((hash) => !seen.has(hash));
    if (hashes.length > MOST_TRANSACTIONS)
      search.remark(
        `Only its latest ${MOST_TRANSACTIONS} of ${hashes.length} transactions on ${chain.name} were followed.`,
      );

    const found: Found[] = [];
    for (const hash of hashes.slice(-MOST_TRANSACTIONS)) {
      const tx = await readMined(chain, hash);
      if (tx) found.push(...(await inTransaction(search, tx)));
    }
    return found;
  });

  // One transaction can carry other people's transfers too. Direct payments to the address are left
  // out.
  const digits = address.replace(/^0x/, '').toLowerCase();
  const concerns = ({ rail, plan }: Found): boolean =>
    rail === DIRECT ? plan.account === address : encode(plan).toLowerCase().includes(digits);
  return [...named, ...around.filter(concerns)];
}

async function transactionsOf(chain: Snapshot, holder: Address, after: number): Promise<Hex[]> {
  const query = {
    tokens: Object.values(chain.config.tokens).map(({ address }) => address),
    holders: [holder],
    after,
  };
  const sides = await Promise.all([
    readTokenTransfers(chain, { ...query, side: 'from' }),
    readTokenTransfers(chain, { ...query, side: 'to' }),
  ]);

  const moves = sides.flat().filter(({ amount }) => amount > 0n);
  return unique(moves.sort((a, b) => a.block - b.block).map(({ tx }) => tx));
}

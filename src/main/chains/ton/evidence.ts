// A transaction's cells hash to its id, and hold its messages. Toncenter gives no proof of its block.
import { Address, Cell, loadTransaction } from '@ton/core';
import type { Hex } from 'viem';
import { z } from 'zod';
import { UnavailableError } from '../../../shared/errors.ts';
import { ton } from '../../../shared/families/ton.ts';
import { NATIVE_TON, type TonAddress } from '../../../shared/families/ton-address.ts';
import type { TransactionProofOn } from '../../../shared/proofs.ts';
import { type Evidence, IF_IT_LANDED, type Payment, type Wanted } from '../evidence.ts';
import { decoded, InvalidProof } from '../invalid-proof.ts';
import { notFinal } from '../node-errors.ts';
import { headerOf } from './changes.ts';
import { type Entry, historySince } from './history.ts';
import { jettonsCredited, keptBy } from './receipts.ts';
import { canonical, type TonSnapshot } from './snapshot.ts';
import { itemAddressOf, jettonWalletOf, OPS } from './tokens.ts';
import { sentBy, succeeded } from './trace.ts';

type Proof = TransactionProofOn<'ton'>;
type Holding = NonNullable<Proof['holding']>;

const listedSchema = z.array(z.object({ transaction_id: z.object({ hash: z.string() }) }));

export const tonEvidence: Evidence<'ton'> = {
  // Toncenter finds a transaction only in its account's history.
  async gather(chain, wanted) {
    for (const { account, holding } of await accountsOf(chain, wanted)) {
      const history = await historySince(chain, account, wanted.time);
      const cell = history.find(({ hash }) => hash === wanted.tx)?.read().raw;
      if (cell)
        return { family: 'ton', transaction: cell.toBoc().toString('base64'), account, holding };
    }
    throw new UnavailableError(
      "It is in neither party's wallet nor their token contracts, and Toncenter finds no transaction by its hash alone.",
    );
  },

  async check(tx, proof) {
    const { account, holding } = proof;
    const entry = decoded(`transaction ${tx}`, () => entryIn(proof));
    if (entry.hash !== tx) throw new InvalidProof(`the transaction's cells do not hash to ${tx}`);

    const { hash } = decoded(`the account of ${tx}`, () => Address.parse(account));
    if (entry.read().address !== BigInt(`0x${hash.toString('hex')}`))
      throw new InvalidProof(`${tx} is not a transaction of ${account}`);

    return {
      block: null,
      payments: decoded(`a message of ${tx}`, () =>
        holding ? tokensIn(entry, holding) : coinsIn(entry),
      ),
      condition: IF_IT_LANDED,
      proved: [`${tx} is the hash of a transaction of ${account}.`],
      needsNode: [
        `That ${tx} is on the chain. Toncenter gives no proof of its block or of the validators' signatures.`,
        ...(holding ? [`That ${account} is ${roleOf(holding)}.`] : []),
      ],
      unchecked: [],
    };
  },

  async confirm(chain, tx, proof) {
    const { account: address, holding } = proof;
    if (holding && (await contractOf(chain, holding)) !== canonical(address))
      throw new InvalidProof(
        `the node of ${chain.name} says that ${address} is not ${roleOf(holding)}`,
      );

    const hash = Buffer.from(tx.slice(2), 'hex').toString('base64');
    const params = { address, limit: 1, lt: `${entryIn(proof).lt}`, hash, archival: true };
    const [listed] = await chain.node('getTransactions', params, listedSchema);
    if (listed?.transaction_id.hash !== hash) throw notFinal(chain.name, tx);

    const role = holding ? `, which is ${roleOf(holding)}` : '';
    const sentence = `${tx} is in the history of ${address} on ${chain.name}${role}.`;
    return { sentence, block: null, payments: null };
  },
};

const isAddress = (text: string): boolean => 'value' in ton.parseAddress(text);

/** Token contracts come first, since most stages are their transactions. */
async function accountsOf(
  chain: TonSnapshot,
  { holders, tokens, item }: Wanted,
): Promise<Pick<Proof, 'account' | 'holding'>[]> {
  const owners = holders.filter(isAddress);
  const holdings = tokens
    .filter((token) => token !== NATIVE_TON)
    .flatMap((token): Holding[] =>
      item === undefined ? owners.map((owner) => ({ token, owner })) : [{ token, item: `${item}` }],
    );
  const contracts = await Promise.all(
    holdings.map(async (holding) => ({ account: await contractOf(chain, holding), holding })),
  );
  return [...contracts, ...owners.map((account) => ({ account, holding: null }))];
}

function contractOf(chain: TonSnapshot, holding: Holding): Promise<TonAddress> {
  if ('item' in holding) return itemAddressOf(chain, holding.token, BigInt(holding.item));
  if (!isAddress(holding.owner)) throw new InvalidProof(`${holding.owner} is not a TON address`);
  return jettonWalletOf(chain, holding.token, holding.owner);
}

function roleOf(holding: Holding): string {
  return 'item' in holding
    ? `item ${holding.item} of ${holding.token}`
    : `the wallet of ${holding.owner} for the jetton ${holding.token}`;
}

function entryIn({ transaction: boc, account }: Proof): Entry {
  const cell = Cell.fromBase64(boc);
  const transaction = loadTransaction(cell.beginParse());
  const { lt, now: time, inMessage } = transaction;

  // The hash at the highest level, so that a pruned branch cannot stand in for a message.
  const hash: Hex = `0x${cell.hash().toString('hex')}`;
  const info = inMessage?.info;
  const cause =
    info?.type === 'internal' ? { from: canonical(info.src), lt: info.createdLt } : null;
  return { account, lt, hash, time, cause, read: () => transaction };
}

function coinsIn(entry: Entry): Payment[] {
  const kept = { from: entry.cause?.from ?? null, to: entry.account, amount: keptBy(entry) };
  const sent = sentBy(entry)
    .filter(({ bounced }) => !bounced)
    // A message that has left may yet bounce, so it shows no payee.
    .map(({ from, value: amount }) => ({ from, to: null, amount }));
  return [kept, ...sent].map((payment) => ({ token: NATIVE_TON, ...payment }));
}

function tokensIn(entry: Entry, holding: Holding): Payment[] {
  const { token } = holding;
  const { inMessage } = entry.read();
  if (inMessage?.info.type !== 'internal' || !succeeded(entry)) return [];

  const { op, rest } = headerOf(inMessage.body, false) ?? {};
  const next = (): string | null => {
    const address = rest?.loadAddressAny();
    return Address.isAddress(address) ? canonical(address) : null;
  };
  const from = entry.cause?.from ?? null;
  if ('item' in holding)
    return op === OPS.transferItem ? [{ token, from, to: next(), amount: 1n }] : [];

  const { owner } = holding;
  if (inMessage.info.bounced)
    return [{ token, from: null, to: owner, amount: jettonsCredited(entry) }];
  if (!rest || (op !== OPS.transfer && op !== OPS.burn && op !== OPS.internalTransfer)) return [];

  // Only its owner can order a wallet to send, so the order's source is the payer.
  const amount = rest.loadCoins();
  if (op === OPS.internalTransfer) return [{ token, from: next(), to: owner, amount }];
  return [{ token, from, to: op === OPS.transfer ? next() : null, amount, mayBounce: true }];
}

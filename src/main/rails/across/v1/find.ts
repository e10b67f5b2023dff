// The chain shows a deposit's order id and amount. Whom it pays is known only to Across.
import { decodeAbiParameters, type Hex, isAddress, isHash } from 'viem';
import { must } from '../../../../shared/collections.ts';
import { chainsOf } from '../../../../shared/config.ts';
import type { Parsed } from '../../../../shared/parsed.ts';
import { readMined } from '../../../chains/evm/mined.ts';
import { endsAt, type Logged, loggedIn, orGiveUp, payerIn } from '../../kit/leads.ts';
import type { Discovery, Search, SearchKey } from '../../kit/search.ts';
import { STORED, type V1Order } from './order.ts';
import {
  adapterOn,
  askedIn,
  listReports,
  type Payout,
  type Report,
  transactionsOf,
} from './service.ts';

type Found = Discovery<V1Order, 'evm', 'evm'>;

export async function find(search: Search, key: SearchKey): Promise<Found[]> {
  if (key.kind === 'transaction') {
    const deposits = loggedIn(key.tx, adapterOn(search.config, key.tx.chain.name), STORED);
    if (deposits.length > 0) {
      const reports = await listReports(search, 'orderId', deposits.map(witnessOf));
      return deposits.flatMap((deposit) =>
        rebuilt(
          search,
          deposit,
          reports.find((report) => isFor(report, deposit)),
        ),
      );
    }
  }
  // A home that does not use this API tells it nothing of what is searched for.
  if (search.config.rails.across?.apiVersion !== 'v1') return [];

  const found: Found[] = [];
  for (const report of await reportsFor(search, key)) {
    for (const deposit of await depositsOf(search, report))
      found.push(...rebuilt(search, deposit, report));
  }
  return found;
}

async function reportsFor(search: Search, key: SearchKey): Promise<Report[]> {
  switch (key.kind) {
    case 'id':
      return isHash(key.id) ? listReports(search, 'orderId', [key.id]) : [];
    case 'address':
      return isAddress(key.address) ? listReports(search, 'depositor', [key.address]) : [];
    case 'transaction':
      return listReports(search, 'txnRef', [key.tx.outcome.hash]);
  }
}

async function depositsOf({ config, views }: Search, report: Report): Promise<Logged[]> {
  const id = report.origin?.input.token.chainId;
  const [chain] = Object.entries(chainsOf(config, 'evm')).find(([, each]) => each.id === id) ?? [];
  const [hash] = transactionsOf(report, 'deposit');

  const tx = chain && hash && (await readMined(await views({ chain }), hash));
  const deposits = tx ? loggedIn(tx, adapterOn(config, tx.chain.name), STORED) : [];
  return deposits.filter((deposit) => isFor(report, deposit));
}

function witnessOf({ log }: Logged): Hex {
  return must(log.topics[1]);
}

function isFor({ orderId }: Report, deposit: Logged): boolean {
  return orderId.toLowerCase() === witnessOf(deposit);
}

function rebuilt(search: Search, deposit: Logged, report: Report | undefined): Found[] {
  const it = `Across's order ${witnessOf(deposit)}`;
  return orGiveUp(search, deposit.tx, it, rebuild(search, deposit, report));
}

function rebuild({ config }: Search, deposit: Logged, report: Report | undefined): Parsed<Found> {
  if (!report) return { error: 'Across lists it under no order of this API key' };

  const asked = askedIn(report);
  const payout = asked ?? deliveredIn(report);
  if (!payout) return { error: 'Across names its recipient only once it is delivered' };

  const { tx, log } = deposit;
  const [token, spend] = decodeAbiParameters([{ type: 'address' }, { type: 'uint256' }], log.data);
  const ends = endsAt(config, [tx.chain.config.id, token], [payout.chainId, payout.token]);
  if ('error' in ends) return ends;

  const account = report.origin?.depositor.address ?? tx.from;
  const payer = payerIn(tx, { account, from: ends.value.from, spend }, log.address);
  if ('error' in payer) return payer;

  const witness = witnessOf(deposit);
  const order = { witness, adapter: log.address, seconds: null, dueBy: null, payer: payer.value };
  const { recipient, amount } = payout;
  return {
    value: {
      key: witness,
      plan: { ...ends.value, account, recipient, amount, spend, orderId: report.orderId, order },
      funding: tx.outcome,
      ...(!asked && { inexact: true }),
    },
  };
}

function deliveredIn({ destination }: Report): Payout | null {
  if (!destination) return null;

  const { token, amount } = destination.output;
  const recipient = destination.recipient.address;
  return { chainId: BigInt(token.chainId), token: token.address, recipient, amount };
}

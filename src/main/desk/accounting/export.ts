import { plainAmount } from '../../../shared/amount.ts';
import type { BookEntry, BooksPage, BooksQuery } from '../../../shared/books.ts';
import { must, own, picked } from '../../../shared/collections.ts';
import type { Config } from '../../../shared/config.ts';
import { FAMILIES } from '../../../shared/families/registry.ts';
import { isPayment, isRefund } from '../../../shared/holdings.ts';
import { type Rate, spokenSource } from '../../../shared/invoice.ts';
import { nativeFeeOf } from '../../../shared/transfer.ts';
import { isArrival, type Stage } from '../../../shared/transfer-state.ts';
import { asCellText } from '../../../shared/words.ts';
import type { Transfer } from '../../journal/model/records.ts';
import { requireBatch } from '../../journal/queries/batches.ts';
import { pageOfListed, pageOfSigned } from '../../journal/queries/books.ts';
import type { Desk } from '../model/desk.ts';
import { spreadsheetPage } from '../model/spreadsheet.ts';
import { withAddresses } from '../views/accounts-filter.ts';
import { viewTransfer } from '../views/views.ts';
import { gasShares } from './gas.ts';

/** Users' spreadsheets depend on this order. Add new columns only at the end. */
const COLUMNS = [
  'id',
  'batch',
  'reference',
  'memo',
  'status',
  'final',
  'rail',
  'recipient',
  'chain',
  'token',
  'amount',
  'account',
  'fromChain',
  'fromToken',
  'left',
  'added',
  'delivered',
  'fees',
  'returned',
  'held',
  'gasToken',
  'gas',
  'tolls',
  'orderId',
  'originTx',
  'deliveryTx',
  'refundTx',
  'createdAt',
  'signedAt',
  'fundedAt',
  'deliveredAt',
  'refundedAt',
  'redirected',
  'unaccounted',
  'paidTo',
  'name',
  'category',
  'invoiceAmount',
  'invoiceCurrency',
  'rate',
  'rateSource',
  'rounding',
  'payDate',
] as const satisfies (keyof BookEntry)[];

export async function exportBooks(
  { journal: { db }, config }: Desk,
  query: BooksQuery,
): Promise<BooksPage> {
  if (query.batch !== undefined) await requireBatch(db, query.batch);

  const { transfers, next } = query.shown
    ? await pageOfListed(db, withAddresses(config, query.shown), query.after)
    : await pageOfSigned(db, query);
  const gas = await gasShares(db, transfers);
  const entries = transfers.map((transfer) =>
    entryOf(config, transfer, must(gas.get(transfer.id))),
  );

  const header = COLUMNS.map((name) =>
    name.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`),
  );
  const csv = spreadsheetPage(query.after === 0 ? header : null, entries.map(cellsOf));
  return { entries, csv, next };
}

function entryOf({ chains }: Config, transfer: Transfer, gas: bigint): BookEntry {
  const { stages, books, from, refund, invoice, ...view } = viewTransfer(transfer);
  const timeOf = (wanted: Stage['name']): string | null =>
    stages.findLast(({ name }) => name === wanted)?.at ?? null;
  const ofRates = (show: (rate: Rate) => string): string | null =>
    invoice?.rates.map(show).join('; ') || null;
  const arrival = stages.find(isArrival);

  const { symbol = '', decimals } = FAMILIES[transfer.plan.from.family].nativeCoin;
  const coin = { token: own(chains, from.chain)?.gasToken ?? symbol, decimals };
  return {
    ...picked(view, 'id', 'batch', 'reference', 'memo', 'status', 'final', 'rail'),
    ...picked(view, 'recipient', 'chain', 'token', 'decimals', 'amount', 'account'),
    fromChain: from.chain,
    fromToken: from.token,
    fromDecimals: from.decimals,
    ...books,
    gasToken: coin.token,
    gasDecimals: coin.decimals,
    gas,
    tolls: books.left > 0n ? nativeFeeOf(transfer.plan) : 0n,
    orderId: view.orderId,
    originTx: view.originTx,
    deliveryTx: arrival?.tx ?? null,
    refundTx: refund?.tx ?? null,
    createdAt: view.createdAt,
    signedAt: timeOf('signed'),
    fundedAt: timeOf('funded') ?? (books.left > 0n ? (arrival?.at ?? null) : null),
    deliveredAt: arrival?.at ?? null,
    refundedAt: timeOf('refunded'),
    paidTo: view.holdings
      .filter((holding) => isPayment(holding) || isRefund(holding))
      .map(
        ({ holder, chain, ...money }) =>
          `${plainAmount(money)} ${money.token} to ${holder ?? 'its calls'} on ${chain}`,
      )
      .join('; '),
    name: view.name ?? null,
    category: view.category ?? null,
    invoiceAmount: invoice?.amount ?? null,
    invoiceCurrency: invoice?.currency ?? null,
    rate: ofRates(({ currency, dollars }) => `${currency}=${dollars}`),
    rateSource: ofRates(spokenSource),
    rounding: invoice?.rounding ?? null,
    payDate: view.payDate ?? null,
  };
}

function cellsOf(entry: BookEntry): string[] {
  return COLUMNS.map((name) => {
    const value = entry[name];
    if (typeof value !== 'bigint') return asCellText(`${value ?? ''}`);

    const decimals =
      name === 'amount'
        ? entry.decimals
        : name === 'gas' || name === 'tolls'
          ? entry.gasDecimals
          : entry.fromDecimals;
    return plainAmount({ amount: value, decimals });
  });
}

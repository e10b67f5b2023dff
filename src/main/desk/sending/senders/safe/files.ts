import { type Group, grouped, lowest } from '../../../../../shared/collections.ts';
import { jsonFile } from '../../../../../shared/parsed.ts';
import type { SafeFile } from '../../../../../shared/safe.ts';
import { checksumOf } from '../../../../../shared/transaction-builder.ts';
import { counted, isoTime, spokenTime } from '../../../../../shared/words.ts';
import type { SafeCalls, SignedAuthorization } from '../../../../journal/model/records.ts';
import type { Db } from '../../../../journal/model/tables.ts';
import { waitingTransactions } from '../../../../journal/queries/transactions.ts';

/** Written from the journal alone, so asking again gives the same files. Oldest first. */
export async function waitingFiles(db: Db): Promise<SafeFile[]> {
  const waiting = (await waitingTransactions(db))
    .filter((each) => each.kind === 'authorization')
    .filter(({ cancelWanted }) => !cancelWanted)
    .flatMap(({ content, ...authorization }) =>
      content.kind === 'safe' ? { ...authorization, ...content } : [],
    )
    .reverse();

  return grouped(waiting, ({ file }) => file).map(fileOf);
}

function fileOf(parts: Group<Omit<SignedAuthorization, 'content'> & SafeCalls>): SafeFile {
  const [{ account, chain, chainId, batch, nonce, signedAt }] = parts;
  const transfers = parts.reduce((count, part) => count + part.transfers, 0);
  const expiresAt = isoTime(lowest(parts.map(({ sendBy }) => sendBy)));

  const what = batch ? counted(transfers, 'transfer') : counted(transfers, 'refund');
  const file = {
    version: '1.0',
    chainId: `${chainId}`,
    createdAt: Date.parse(signedAt),
    meta: {
      name: `Waybill: ${what} on ${chain}`,
      description: `${batch ? `Batch ${batch}. ` : ''}It runs once, until ${spokenTime(expiresAt)}.`,
      createdFromSafeAddress: account,
    },
    transactions: parts.flatMap(({ calls }) =>
      calls.map(({ to, data }) => ({ to, value: '0', data })),
    ),
  };
  const checked = { ...file, meta: { ...file.meta, checksum: checksumOf(file) } };

  const where = `${chain.replace(/[^\w-]/g, '_')}-${account.slice(2, 8)}${nonce}`;
  const name = `${batch ?? 'refunds'}-${where}.json`;
  return {
    name,
    text: jsonFile(checked),
    safe: account,
    chain,
    batch,
    transfers,
    expiresAt,
  };
}

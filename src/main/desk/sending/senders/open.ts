import { type Group, grouped } from '../../../../shared/collections.ts';
import type { Config } from '../../../../shared/config.ts';
import { familyByForm } from '../../../../shared/families/addresses.ts';
import type { AnyTransaction } from '../../../journal/model/records.ts';
import { findAccount } from '../../../signers/open.ts';
import { authorizationOutbox } from './authorizations.ts';
import { evmSender } from './evm/sender.ts';
import { externalOutbox } from './external.ts';
import { safeSender } from './safe/sender.ts';
import type { Outbox, Payer, Sender } from './sender.ts';

export async function payerOf(config: Config, account: string): Promise<Payer> {
  return findAccount(config, account)?.signer.kind === 'safe' ? safeSender : senderOf(account);
}

/** Records that are sent, and asked about, together. */
export function byOutbox(records: readonly AnyTransaction[]): Group<AnyTransaction>[] {
  return grouped(records, (each) => `${each.account} ${each.chainId} ${each.kind}`);
}

export async function outboxOf([record]: Group<AnyTransaction>): Promise<Outbox> {
  if (record.kind === 'external') return externalOutbox;
  return record.kind === 'authorization' ? authorizationOutbox : senderOf(record.account);
}

/** TON's libraries are loaded only once an account there is asked about. */
async function senderOf(account: string): Promise<Sender> {
  return familyByForm(account) === 'evm' ? evmSender : (await import('./ton/sender.ts')).tonSender;
}

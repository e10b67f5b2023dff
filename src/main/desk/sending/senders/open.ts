import { type Group, grouped } from '../../../../shared/collections.ts';
import type { Config } from '../../../../shared/config.ts';
import type { AnyTransaction } from '../../../journal/model/records.ts';
import { findAccount } from '../../../signers/open.ts';
import { authorizationBroadcaster } from './authorizations.ts';
import { chainSender } from './chain.ts';
import { externalBroadcaster } from './external.ts';
import { safeSender } from './safe/sender.ts';
import type { Broadcaster, Payer } from './sender.ts';

export function payerOf(config: Config, account: string): Payer {
  return findAccount(config, account)?.signer.kind === 'safe' ? safeSender : chainSender;
}

/** Records that are sent, and asked about, together. */
export function byOutbox(records: readonly AnyTransaction[]): Group<AnyTransaction>[] {
  return grouped(records, (each) => `${each.account} ${each.chainId} ${each.kind}`);
}

export function broadcasterOf([{ kind }]: Group<AnyTransaction>): Broadcaster {
  if (kind === 'external') return externalBroadcaster;
  return kind === 'authorization' ? authorizationBroadcaster : chainSender;
}

import { defined, must, own } from '../../../../shared/collections.ts';
import { addressesOf, type Config, chainsOf, requireChain } from '../../../../shared/config.ts';
import { orFailure, RefusedError, UnavailableError } from '../../../../shared/errors.ts';
import { familyByForm, parseAnyAddress } from '../../../../shared/families/addresses.ts';
import type { RecoveredChain } from '../../../../shared/investigation.ts';
import { orRefuse } from '../../../../shared/parsed.ts';
import type { UnknownHistory } from '../../../../shared/views.ts';
import { counted } from '../../../../shared/words.ts';
import type { HistoryGap } from '../../../chains/outbox.ts';
import type { AccountEvent } from '../../../journal/model/events.ts';
import { checkpointOf, coinHistoryOf } from '../../../journal/queries/transactions.ts';
import { findAccount } from '../../../signers/open.ts';
import type { Desk } from '../../model/desk.ts';
import { accountOnEachChain, historyAt } from '../../sending/history.ts';
import { refresh } from '../../tracking/refresh.ts';
import { settle, updateBlocks } from './drop-paid.ts';
import { finderOf } from './finders.ts';
import { withPartlyKnown } from './partly-known.ts';

type Wanted = { address?: string | undefined; days?: number | undefined };

const CHECK = 'Check each against what is to be paid, and then acknowledge the history.';

/**
 * Rebuilds the history of an address or a named account, or else of every account, from the chains.
 * Where all that left is accounted for, the journal may pay again.
 */
export async function recoverHistory(
  desk: Desk,
  { address, days }: Wanted,
): Promise<RecoveredChain[]> {
  const accounts = addressesIn(desk.config, address);
  const all: RecoveredChain[] = [];
  const changed = new Set<string>();

  for (const account of accounts) {
    for (const chain of Object.keys(chainsOf(desk.config, must(familyByForm(account))))) {
      const result = await orFailure(async () =>
        withCoinGap(desk, await recoverOn(desk, chain, account, days, changed)),
      );
      all.push(
        'failure' in result
          ? {
              account,
              chain,
              found: 0,
              discarded: 0,
              unexplained: [],
              behind: `${result.failure} Recover again to go on from there.`,
            }
          : result,
      );
    }
  }
  await updateBlocks(
    desk,
    changed,
    all.filter(({ behind }) => behind),
  );
  await refresh(desk);
  return Promise.all(all.map((result) => withPartlyKnown(desk.journal.db, result)));
}

/**
 * Records a person's confirmation that the unknown history has none of the payments about to be
 * made.
 */
export async function acknowledgeHistory(desk: Desk): Promise<UnknownHistory[]> {
  const views = desk.chains.views();
  const presences = Object.values(desk.config.accounts).flatMap((account) =>
    accountOnEachChain(desk.config, account),
  );
  const gaps = (
    await Promise.all(presences.map((presence) => historyAt(desk, views, presence)))
  ).flatMap(({ behind, coinBehind }) => behind ?? coinBehind ?? []);

  // The acknowledgement does not cover transfers that an investigation has already journalled.
  const changed = new Set<string>();
  for (const { account, checkpoint } of gaps)
    await settle(desk, changed, account, [{ kind: 'history_acknowledged', checkpoint }]);
  await updateBlocks(desk, changed, []);
  return gaps.map(({ account, chain, message }) => ({ account, chain, message }));
}

function addressesIn(config: Config, text: string | undefined): string[] {
  const named = text === undefined ? undefined : own(config.accounts, text);
  if (named) return addressesOf(named);
  if (text !== undefined) return [orRefuse(parseAnyAddress(text))];

  const all = Object.values(config.accounts).flatMap(addressesOf);
  if (all.length === 0) throw new RefusedError('This home has no account, so give an address.');
  return all;
}

async function recoverOn(
  desk: Desk,
  name: string,
  account: string,
  days: number | undefined,
  changed: Set<string>,
): Promise<RecoveredChain> {
  // Refresh first: the journal's own transfers are recognised by their origin transaction.
  await refresh(desk);
  const views = desk.chains.views();
  const chain = await views.any({ chain: name });
  const presence = { chain: name, chainId: chain.config.id, account };

  const gapOf = async (): Promise<HistoryGap | null | undefined> =>
    findAccount(desk.config, account) && (await historyAt(desk, views, presence)).behind;

  // Check first, since a scan records the blocks that it has read, and never reads them again.
  if ((await gapOf())?.logsLag)
    throw new UnavailableError(
      `The node of ${name} has yet to give the logs of all its transactions.`,
    );

  const finder = await finderOf(chain.config.kind);
  const {
    scan,
    found,
    isUnproven,
    coinUnread,
    coinRecovered = [],
  } = await finder.scan(desk, views, name, account, days);

  const checkpoint = await checkpointOf(desk.journal.db, presence);
  const checked = checkpoint?.block ?? 0;
  const ofCoin: AccountEvent[] =
    checkpoint && coinRecovered.length > 0
      ? [{ kind: 'history_checked', checkpoint, coinRecovered }]
      : [];
  const unexplained = scan.unexplained.filter(({ block }) => block > checked).map(({ tx }) => tx);
  const result = { account, chain: name, found, discarded: 0, unexplained, behind: null };

  const gap = await gapOf();
  // Acknowledged history may also contain a payment that a draft would repeat.
  if (!gap)
    return {
      ...result,
      discarded: found + ofCoin.length > 0 ? await settle(desk, changed, account, ofCoin) : 0,
    };

  const behind =
    unexplained.length > 0
      ? `${counted(unexplained.length, 'transaction')} paid somebody who cannot be told. ${CHECK}`
      : scan.after > checked
        ? `Transactions before ${finder.scanUnit} ${scan.after} were not read. Recover without a limit, or acknowledge the history.`
        : isUnproven
          ? `The node of ${name} shows neither the account's last transactions nor a payment in them. Try a node that keeps old state, or acknowledge the history.`
          : pendingWarning(await finder.countPending(views, name, account));
  return {
    ...result,
    behind,
    discarded: await settle(
      desk,
      changed,
      account,
      behind
        ? ofCoin
        : [
            ...ofCoin,
            {
              kind: 'history_recovered',
              checkpoint: gap.checkpoint,
              ...defined({ coinUnread: coinUnread ?? gap.coinUnread }),
            },
          ],
    ),
  };
}

async function withCoinGap(desk: Desk, result: RecoveredChain): Promise<RecoveredChain> {
  const { account, chain, behind } = result;
  const sender = { account, chainId: requireChain(desk.config, chain).id };
  const { isUnread, unrecovered } = await coinHistoryOf(desk.journal.db, sender);
  if (behind || (!isUnread && unrecovered.length === 0)) return result;

  const { coinBehind } = await historyAt(desk, desk.chains.views(), { ...sender, chain });
  return { ...result, ...defined({ coinBehind: coinBehind?.message }) };
}

function pendingWarning(waiting: number): string | null {
  return waiting > 0
    ? `The account has ${counted(waiting, 'transaction')} waiting for a block. Recover again after that.`
    : null;
}

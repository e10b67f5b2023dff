// A standing authority: an approver's leave for one rule, as it stands, to send its own runs.
import { createHash, randomBytes } from 'node:crypto';
import { formatMoney, parseAmount } from '../../../shared/amount.ts';
import type { Authority, AuthorityRequest, Rule } from '../../../shared/automation.ts';
import { must, own, unique } from '../../../shared/collections.ts';
import { addressesOf, type Config } from '../../../shared/config.ts';
import { orFailure, RefusedError } from '../../../shared/errors.ts';
import { spokenInvoice } from '../../../shared/invoice.ts';
import { orRefuse, quoted } from '../../../shared/parsed.ts';
import type { Act } from '../../../shared/payee.ts';
import type { Member } from '../../../shared/team.ts';
import { startOfDay } from '../../../shared/time-zone.ts';
import type { Asset, Row } from '../../../shared/transfer.ts';
import { DAY_MS, listed, properName } from '../../../shared/words.ts';
import { LOCAL_USER } from '../../access/local.ts';
import { restoreMark } from '../../journal/backups/restores.ts';
import { encode } from '../../journal/model/json.ts';
import type { Db } from '../../journal/model/tables.ts';
import { requireRule, textOfRule } from '../../journal/queries/rules.ts';
import { isAuthor } from '../controls/approvals/approvers.ts';
import type { Desk } from '../model/desk.ts';
import { actOf } from '../payees/save.ts';
import { isUnresolved } from '../payouts/import/names.ts';
import { readPayoutFile } from '../payouts/import/read-file.ts';
import { vocabularyOf } from '../payouts/import/vocabulary.ts';
import { assetOf } from '../payouts/plan/route.ts';
import { holdingOf } from './level.ts';
import { refuseIfAny } from './make-run.ts';
import { changeOf } from './rules.ts';

const CAP_DECIMALS = 18;

export function isLate(due: string, now: Date): boolean {
  return now.getTime() - Date.parse(due) > DAY_MS;
}

/** Dollar stablecoins count together, at par. */
export function unitOf({ kind, token }: Asset): string {
  return kind === undefined ? 'USD' : token;
}

/** Of the terms, and all that their names stand for. It leaves out rates, which the cap bounds. */
export function digestOfRule(config: Config, terms: Rule['terms'], rows: readonly Row[]): string {
  const meanings =
    terms.kind === 'float'
      ? [terms, { ...terms.from, token: terms.token }].map((end) => holdingOf(config, end))
      : rows.map(({ recipient, chain, token, amount, invoice, riders, instructions }) => [
          recipient,
          assetOf(config, chain, token),
          invoice ? spokenInvoice(invoice) : amount,
          riders,
          instructions,
        ]);
  const payer = own(
    config.accounts,
    terms.kind === 'float' ? terms.account : terms.options.account,
  );
  const hasActions = terms.kind === 'float' ? terms.vault : rows.some((row) => row.instructions);
  const markets = Object.values(config.chains).flatMap((chain) =>
    hasActions && chain.kind === 'evm' ? [chain.markets] : [],
  );

  return createHash('sha256')
    .update(encode([terms, meanings, payer && addressesOf(payer), markets]))
    .digest('hex');
}

/** It asks no chain, so it can run under the write lock. */
export async function requestFor(desk: Desk, db: Db, rule: Rule): Promise<AuthorityRequest> {
  const { config } = desk;
  const { id, terms } = rule;

  if (terms.kind === 'float') {
    const ends = [terms, terms.from].map(({ account, chain }, line) => ({
      line,
      name: account,
      address: holdingOf(config, { account, chain, token: terms.token }).address,
      what: `${line === 0 ? 'Holds the float' : 'Tops it up'}, on ${properName(chain)}`,
    }));
    const unit = unitOf(holdingOf(config, terms).asset);
    return { digest: digestOfRule(config, terms, []), unit, payments: ends };
  }

  const vocabulary = await vocabularyOf(config, db);
  const { rows, errors } = readPayoutFile(
    await textOfRule(db, id),
    // An invoice is shown and hashed in its own currency, so any rate will do.
    { ...vocabulary, rates: (currency) => ({ value: { currency, dollars: '1' } }) },
    terms.options,
    desk.now(),
  );
  refuseIfAny(errors);

  const named = rows.find(isUnresolved);
  if (named)
    throw new RefusedError(
      `${quoted(named.recipient)} is an ENS name, whose owner can move it. Give its address.`,
    );
  const units = unique(rows.map((row) => unitOf(must(assetOf(config, row.chain, row.token)))));
  if (units.length > 1 || rows.some(({ riders }) => riders?.also))
    throw new RefusedError(
      `One cap cannot count ${units.length > 1 ? listed(units) : 'a row of several tokens'}. Make a schedule for each token.`,
    );

  const payments = rows.map((row) => ({
    line: row.line,
    name: row.name ?? null,
    address: row.recipient,
    what: [
      `${row.invoice ? `${spokenInvoice(row.invoice)} in ${row.token}` : formatMoney(row)} on ${properName(row.chain)}`,
      row.riders?.comment && `memo ${quoted(row.riders.comment)}`,
      row.instructions && `actions ${JSON.stringify(row.instructions)}`,
    ]
      .filter(Boolean)
      .join(', '),
  }));
  return { digest: digestOfRule(config, terms, rows), unit: must(units[0]), payments };
}

/** `digest` is of the rule that the approver was shown. It takes the place of any earlier authority. */
export function grantAuthority(
  desk: Desk,
  { id, digest, cap, until }: Record<'id' | 'digest' | 'cap' | 'until', string>,
): Promise<void> {
  const { config } = desk;

  return desk.journal.transact(async ({ db, record }) => {
    const rule = await requireRule(db, id);
    const { terms, authors } = rule;
    const [granted, members] = [actOf(desk), await desk.members(db)];
    if (isOwnApproval(granted, rule, members))
      throw new RefusedError(`You wrote this ${terms.kind}, so somebody else must approve it.`);

    const request = await requestFor(desk, db, rule);
    if (request.digest !== digest)
      throw new RefusedError(
        `The ${terms.kind} has changed since it was shown. Look it over again.`,
      );

    const dayAfter = new Date(Date.parse(until) + DAY_MS).toISOString().slice(0, 10);
    const end = startOfDay(dayAfter, terms.kind === 'schedule' ? terms.timeZone : config.timeZone);
    if (!(end > desk.now())) throw new RefusedError(`${until} is past. Give a later end date.`);

    const amount = orRefuse(parseAmount(cap, CAP_DECIMALS));
    const { authority: before } = rule;
    // A repeated request must not start the count again.
    if (before?.digest === digest && before.cap.amount === amount && before.until === until)
      if (!(await whyLapsed(desk, db, rule, before))) return;

    const authority: Authority = {
      id: randomBytes(5).toString('hex'),
      digest,
      cap: { amount, token: request.unit, decimals: CAP_DECIMALS },
      until,
      endsAt: end.toISOString(),
      granted,
      writers: members.flatMap(({ id: user, removed }) =>
        !removed && authors.some((each) => each.user === user) ? user : [],
      ),
      restore: await restoreMark(db),
    };
    await record([changeOf('gave a standing authority to', rule, { ...rule, authority })]);
  });
}

/** A desk with no team has nobody else to ask. */
export function isOwnApproval(
  { user, by }: Act,
  { authors }: Rule,
  members: readonly Member[],
): boolean {
  if (user === LOCAL_USER.id && members.length === 0) return false;

  const writers = { names: authors.map((each) => each.by), ids: authors.map((each) => each.user) };
  return isAuthor({ name: by, user, onScreen: true }, writers);
}

export function revokeAuthority({ journal }: Desk, id: string): Promise<void> {
  return journal.transact(async ({ db, record }) => {
    const rule = await requireRule(db, id);
    if (rule.authority)
      await record([changeOf('revoked the authority of', rule, { ...rule, authority: null })]);
  });
}

/** Null while the authority is in force. */
export async function whyLapsed(
  desk: Desk,
  db: Db,
  rule: Rule,
  authority: Authority,
): Promise<string | null> {
  const { digest, until, endsAt, restore } = authority;
  const since = (cause: string): string => `Its standing authority is void, since ${cause}.`;
  if (desk.now().toISOString() >= endsAt) return `Its standing authority ended on ${until}.`;

  // A backup may lack a revocation, runs that were paid, and what they took of the cap.
  if (restore !== (await restoreMark(db))) return since('the journal was restored from a backup');

  const change = changeOfPeople(rule, authority, await desk.members(db));
  if (change) return since(change);

  const request = await orFailure(() => requestFor(desk, db, rule));
  return 'digest' in request && request.digest === digest
    ? null
    : since('an address, a memo or something else that it names has changed');
}

function changeOfPeople(
  rule: Rule,
  { granted, writers }: Authority,
  members: readonly Member[],
): string | null {
  if (members.length === 0) return null;
  if (isOwnApproval(granted, rule, members))
    return `${granted.by} both wrote and approved it, and the desk now has a team`;

  const approver = members.find(({ id }) => id === granted.user);
  if (granted.user !== LOCAL_USER.id && !approver?.roles.includes('approver'))
    return `${granted.by} is no longer an approver`;

  const gone = members.find(({ id, removed }) => removed && writers.includes(id));
  return gone ? `${gone.name} wrote the ${rule.terms.kind}, and has been removed` : null;
}

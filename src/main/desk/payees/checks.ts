// What an address needs before a policy lets it be paid, and the second person who gives some of that.
import type { Config } from '../../../shared/config.ts';
import { RefusedError } from '../../../shared/errors.ts';
import { quoted } from '../../../shared/parsed.ts';
import {
  type Act,
  type AddressChecks,
  awaitedBy,
  keyOfAddress,
  type Payee,
  type PayeeAddress,
  type PayeeView,
} from '../../../shared/payee.ts';
import type { NewAddressRule } from '../../../shared/policy.ts';
import { LOCAL_USER } from '../../access/local.ts';
import type { Db } from '../../journal/model/tables.ts';
import type { Desk } from '../model/desk.ts';
import { actOf, changeOf, requirePayee, without } from './save.ts';

/** One address of a payee, as somebody saw it. */
export type Chosen = { payee: string; key: string };

export function viewPayees(desk: Desk, payees: readonly Payee[]): PayeeView[] {
  const { config, now } = desk;
  const [rule, reader] = [strictestRule(config), actOf(desk)];

  return payees.map((payee) => ({
    ...payee,
    addresses: payee.addresses.map((entry) => ({
      ...entry,
      key: keyOfAddress(entry),
      awaits: awaitedBy(rule, entry, now()),
      needsConfirming: Boolean(rule.secondPerson && entry.added && !entry.confirmed),
      isOwn: isAddedBy(entry, reader),
    })),
  }));
}

function strictestRule({ accounts }: Config): NewAddressRule {
  const rules = Object.values(accounts).flatMap(({ policy }) => policy?.newAddresses ?? []);
  return {
    secondPerson: rules.some(({ secondPerson }) => secondPerson),
    testPayment: rules.some(({ testPayment }) => testPayment),
    waitHours: Math.max(0, ...rules.map(({ waitHours = 0 }) => waitHours)),
  };
}

export async function requireAddress(
  db: Db,
  { payee: id, key }: Chosen,
): Promise<{ payee: Payee; entry: PayeeAddress }> {
  const payee = await requirePayee(db, id);
  const entry = payee.addresses.find((each) => keyOfAddress(each) === key);
  if (!entry)
    throw new RefusedError(
      `That address of ${quoted(payee.name)} was changed meanwhile. Look again.`,
    );
  return { payee, entry };
}

export function withChecks(payee: Payee, entry: PayeeAddress, checks: AddressChecks): Payee {
  return {
    ...payee,
    addresses: payee.addresses.map((each) => (each === entry ? { ...each, ...checks } : each)),
  };
}

/** All or nothing. */
export function confirmAddresses(desk: Desk, chosen: readonly Chosen[]): Promise<void> {
  const confirmed = actOf(desk);

  return desk.journal.transact(async ({ db, record }) => {
    for (const each of chosen) {
      const { payee, entry } = await requireAddress(db, each);
      if (entry.confirmed) continue;
      if (isAddedBy(entry, confirmed))
        throw new RefusedError(
          `You added this address of ${quoted(payee.name)}, so somebody else confirms it.`,
        );

      await record([
        changeOf('confirmed an address', payee, withChecks(payee, entry, { confirmed })),
      ]);
    }
  });
}

/** Takes an unconfirmed address out of the book. */
export function rejectAddress({ journal }: Desk, chosen: Chosen, reason: string): Promise<void> {
  return journal.transact(async ({ db, record }) => {
    const { payee, entry } = await requireAddress(db, chosen);
    if (!entry.added || entry.confirmed)
      throw new RefusedError('That address waits for nobody. An operator can remove it.');

    const after = without(payee, (each) => each === entry);
    await record([{ ...changeOf('rejected an address', payee, after), reason }]);
  });
}

function isAddedBy({ added, addedBefore = [] }: PayeeAddress, person: Act): boolean {
  return [added ?? [], addedBefore].flat().some((adder) => isSamePerson(adder, person));
}

/** Everybody on a local desk has one id, and is told apart by their system user's name. */
function isSamePerson(a: Act, b: Act): boolean {
  return a.user === b.user && (a.user !== LOCAL_USER.id || a.by === b.by);
}

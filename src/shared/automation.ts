// Schedules and floats: rules that make ordinary batches.
import { formatAmount, formatMoney, type Money } from './amount.ts';
import type { PlanOptions } from './batch.ts';
import type { Act } from './payee.ts';
import type { BatchView } from './views.ts';
import { counted, properName, spokenTime } from './words.ts';

export type Schedule = {
  kind: 'schedule';
  cron: string;
  timeZone: string;
  /** The text is stored beside the rule, and `digest` is of that. */
  file: { name: string; digest: string; transfers: number };
  options: PlanOptions & { account: string };
};

/** Amounts are in base units of the token on its own chain. */
export type Float = {
  kind: 'float';
  account: string;
  chain: string;
  token: string;
  decimals: number;
  floor: bigint;
  target: bigint;
  ceiling: bigint | null;
  /** Where top-ups come from, and where the surplus goes if there is no vault. */
  from: { account: string; chain: string };
  /** A market on the float's own chain. */
  vault: string | null;
};

/** `cap` is for its whole life, in `USD` for dollar stablecoins. `until` is its last day. */
export type Authority = {
  id: string;
  digest: string;
  cap: Money;
  until: string;
  endsAt: string;
  granted: Act;
  /** The ids of the rule's authors who were users then. */
  writers: string[];
  /** The mark of the journal's last restore by then. */
  restore: string | null;
};

export type Rule<Terms = Schedule | Float> = {
  id: string;
  name: string;
  terms: Terms;
  /** Everybody who has written its terms. */
  authors: Act[];
  paused: boolean;
  authority: Authority | null;
};

/** Runs whose time passed with nothing made. */
export type Skipped = { count: number; first: string; last: string };

export type Run = {
  /** Counted from 1 for each rule. */
  place: number;
  /** What its references begin with. */
  prefix: string;
  due: string;
  batch: string;
  authors: Act[];
  skipped?: Skipped;
  /** A schedule's cron and time zone at the time. */
  timing?: string;
  sending: Sending;
};

/** What a standing authority does with a run. `digest` is the rule's, and `plan` the review's. */
export type Sending =
  | { state: 'pending'; digest: string; plan: string }
  | { state: 'sent'; authority: string; amount: bigint }
  /** It is left to a person. `why` is null where the rule has no authority. */
  | { state: 'left'; why: string | null };

export type RuleTrouble = { message: string; since: string };

export type RuleView<Terms = Schedule | Float> = Omit<Rule<Terms>, 'authority'> & {
  /** The terms, in a sentence. */
  summary: string;
  nextRun: string | null;
  trouble: RuleTrouble | null;
  /** The reader wrote it, and so cannot give it an authority. */
  isOwn: boolean;
  /** `lapsed` says why it sends nothing any more. */
  authority: (Authority & { used: bigint; lapsed: string | null }) | null;
  /** The latest first. */
  runs: (Omit<Run, 'batch'> & { batch: BatchView })[];
};

/** `incoming` counts drafts, what is in flight, what is due back, and deliveries that are not final. */
export type Level = { balance: bigint; incoming: bigint; outgoing: bigint };

export type Band = { id: string; name: string; terms: Float; paused: boolean } & (
  | Level
  | { trouble: string }
);

/** What an approver is shown. `unit` is the cap's. */
export type AuthorityRequest = {
  digest: string;
  unit: string;
  payments: { line: number; name: string | null; address: string; what: string }[];
};

const DERIVED = /^(([sfb])_[0-9a-f]{10})\/\w+(?:#\d+$|\/)/;

/** The two forms cannot collide, whatever a row's own reference is. */
export function derivedReference(
  prefix: string,
  { line, reference }: { line: number; reference: string | null },
): string {
  const own = ownReference(reference);
  return own === null ? `${prefix}#${line}` : `${prefix}/${own}`;
}

export function ownReference(reference: string | null): string | null {
  return reference?.replace(DERIVED, '') || null;
}

/** The id of the schedule or float that made a reference. */
export function ruleOfReference(reference: string | null): string | null {
  const [, id = null, kind] = DERIVED.exec(reference ?? '') ?? [];
  return kind === 'b' ? null : id;
}

export function spokenFloat(float: Float): string {
  const { account, chain, token, decimals, floor, target, ceiling, from, vault } = float;
  const home = `${from.account === account ? '' : `${from.account} on `}${properName(from.chain)}`;
  const topUp = `Below ${formatMoney({ amount: floor, token, decimals })}, top up to ${formatAmount(target, decimals)} from ${home}.`;
  if (ceiling === null) return topUp;

  const where = vault ? `into ${vault} on ${properName(chain)}` : `to ${home}`;
  return `${topUp} Above ${formatAmount(ceiling, decimals)}, sweep the surplus ${where}.`;
}

export function spokenSkipped({ count, first, last }: Skipped): string {
  const when = count > 1 ? `${spokenTime(first)} to ${spokenTime(last)}` : spokenTime(first);
  return `${counted(count, 'earlier run was', 'earlier runs were')} missed and not made (${when}).`;
}

export function spokenAuthority(authority: RuleView['authority']): string {
  if (!authority) return 'A person sends each run.';

  const { cap, used, until, granted, lapsed } = authority;
  return lapsed
    ? `${lapsed} A person sends each run.`
    : `Sends by itself through ${until}, as ${granted.by} approved. It has used ${formatAmount(used, cap.decimals)} of ${formatMoney(cap)}.`;
}

export function spokenRun({ sending, skipped }: Pick<Run, 'sending' | 'skipped'>): string {
  const how =
    sending.state === 'left'
      ? sending.why
      : sending.state === 'sent'
        ? 'Released by its standing authority.'
        : 'Its standing authority is about to send it.';
  return [how, skipped && spokenSkipped(skipped)].filter(Boolean).join(' ');
}

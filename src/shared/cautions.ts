import type { Problem, ProblemCode } from './problem.ts';

export type CautionKind = {
  code: ProblemCode;
  tone: 'bad' | 'warn';
  label: string;
  title: string;
  /** For a count, such as `3 new recipients`: the singular, then the plural. */
  nouns: [string, string];
};

/** Most severe first. A tone of `bad` means that the money would likely be lost for good. */
const KINDS: readonly CautionKind[] = [
  {
    code: 'look_alike',
    tone: 'bad',
    label: 'Look-alike',
    title: 'The recipient looks like another address',
    nouns: ['look-alike address', 'look-alike addresses'],
  },
  {
    code: 'changed_address',
    tone: 'bad',
    label: 'Changed',
    title: 'This is not where the payee was paid before',
    nouns: ['changed address', 'changed addresses'],
  },
  {
    code: 'unlisted_chain',
    tone: 'bad',
    label: 'Other chain',
    title: 'The payee does not list this chain',
    nouns: ['chain that its payee does not list', 'chains that their payees do not list'],
  },
  {
    code: 'found_payment',
    tone: 'bad',
    label: 'Maybe paid',
    title: 'The recipient has a payment that no reference explains',
    nouns: ['recipient who may be paid already', 'recipients who may be paid already'],
  },
  {
    code: 'may_be_settled',
    tone: 'bad',
    label: 'Maybe settled',
    title: 'The transfer that this replaces may have been settled in another way',
    nouns: ['payment that may be settled already', 'payments that may be settled already'],
  },
  {
    code: 'token_recipient',
    tone: 'bad',
    label: 'Token',
    title: 'The recipient is a token contract',
    nouns: ['token contract', 'token contracts'],
  },
  {
    code: 'program_recipient',
    tone: 'bad',
    label: 'Program',
    title: 'The recipient belongs to a program',
    nouns: ['address of a program', 'addresses of programs'],
  },
  {
    code: 'unused_address',
    tone: 'bad',
    label: 'Unused',
    title: 'The address holds nothing, and may be a typo',
    nouns: ['unused address', 'unused addresses'],
  },
  {
    code: 'no_code',
    tone: 'bad',
    label: 'No contract',
    title: 'The recipient has no contract on the destination',
    nouns: ['missing contract', 'missing contracts'],
  },
  {
    code: 'nothing_back',
    tone: 'bad',
    label: 'Nothing back',
    title: 'A call spends money and gives nothing back',
    nouns: ['call that gives nothing back', 'calls that give nothing back'],
  },
  {
    code: 'file_changed',
    tone: 'bad',
    label: 'Edited file',
    title: 'The file was changed after Safe saved it',
    nouns: ['transfer from an edited file', 'transfers from an edited file'],
  },
  {
    code: 'comment_changed',
    tone: 'bad',
    label: 'Odd comment',
    title: 'A spreadsheet may have changed the comment',
    nouns: ['comment that may have been changed', 'comments that may have been changed'],
  },
  {
    code: 'no_comment',
    tone: 'warn',
    label: 'No comment',
    title: 'The memo is not sent with it',
    nouns: ['memo that is not sent', 'memos that are not sent'],
  },
  {
    code: 'unusual_amount',
    tone: 'warn',
    label: 'Unusual',
    title: 'The amount is far from what they usually get',
    nouns: ['unusual amount', 'unusual amounts'],
  },
  {
    code: 'recent_payment',
    tone: 'warn',
    label: 'Paid lately',
    title: 'The same was paid lately',
    nouns: ['repeat of a recent payment', 'repeats of recent payments'],
  },
  {
    code: 'repeat',
    tone: 'warn',
    label: 'Repeat',
    title: 'The batch pays this twice',
    nouns: ['repeat within the batch', 'repeats within the batch'],
  },
  {
    code: 'rent_again',
    tone: 'warn',
    label: 'Rent again',
    title: 'The recipient’s token account has to be paid for again',
    nouns: ['rent that is paid again', 'rents that are paid again'],
  },
  {
    code: 'large_transfer',
    tone: 'warn',
    label: 'Large',
    title: 'This is a large transfer',
    nouns: ['large transfer', 'large transfers'],
  },
  {
    code: 'high_fee',
    tone: 'warn',
    label: 'High fee',
    title: 'The fee is high',
    nouns: ['high fee', 'high fees'],
  },
  {
    code: 'new_recipient',
    tone: 'warn',
    label: 'New',
    title: 'This recipient has not been paid before',
    nouns: ['new recipient', 'new recipients'],
  },
];

/** The warnings of one kind. */
export type Caution = CautionKind & { problems: Problem[] };

/** The kinds of caution among some warnings, most severe first. */
export function cautionsAmong(warnings: readonly Problem[]): Caution[] {
  const byCode = Map.groupBy(warnings, ({ code }) => code);

  return KINDS.flatMap((kind) => {
    const problems = byCode.get(kind.code);
    return problems ? { ...kind, problems } : [];
  });
}

export function isCaution({ code }: Problem): boolean {
  return KINDS.some((kind) => kind.code === code);
}

/** A person must say that they have checked it, before anything is sent. */
export function isDangerous({ tone }: CautionKind): boolean {
  return tone === 'bad';
}

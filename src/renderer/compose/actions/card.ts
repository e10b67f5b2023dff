import { z } from 'zod';
import type { Action, Argument } from '../../../shared/actions/action.ts';

const CARD_KINDS = [
  'swap',
  'lend',
  'deposit',
  'transfer',
  'split',
  'wrap',
  'unwrap',
  'approve',
  'call',
  'raw',
] as const;
export type CardKind = (typeof CARD_KINDS)[number];

const text = z.string().default('');

const argument: z.ZodType<Argument> = z.lazy(() =>
  z.union([
    z.string(),
    z.boolean(),
    z.object({ token: z.string().optional(), amount: z.string() }),
    z.array(argument),
  ]),
);

export const cardSchema = z.object({
  /** Keeps a card's fields and focus with it as it moves. */
  id: z.string(),
  kind: z.enum(CARD_KINDS),
  market: text,
  token: text,
  amount: z.string().default('all'),
  to: text,
  split: z.array(z.object({ to: z.string(), percent: z.string() })).default([]),
  into: text,
  fee: text,
  /** In percent. */
  slippage: text,
  spender: text,
  target: text,
  signature: text,
  /** The signatures of a pasted ABI, to choose among. */
  functions: z.array(z.string()).default([]),
  args: z.array(argument).default([]),
  value: text,
  forward: text,
  data: text,
  fill: z.array(z.object({ token: z.string(), argument: z.int() })).default([]),
});

/** An action as it is being typed, however unfinished. Each kind uses only some of the fields. */
export type Card = z.output<typeof cardSchema>;

export type TextField = {
  [Name in keyof Card]: string extends Card[Name] ? Name : never;
}[keyof Card];

export function newCard(kind: CardKind): Card {
  const halves = ['recipient', ''].map((to) => ({ to, percent: '50' }));
  return cardSchema.parse({ id: crypto.randomUUID(), kind, split: kind === 'split' ? halves : [] });
}

export function kindOf(action: Action): CardKind {
  if ('split' in action) return 'split';
  return 'data' in action ? 'raw' : action.do;
}

/** The card that parses back to exactly this action. */
export function cardOf(action: Action): Card {
  const bps = 'slippageBps' in action ? action.slippageBps : undefined;

  return cardSchema.parse({
    ...action,
    id: crypto.randomUUID(),
    kind: kindOf(action),
    fee: action.do === 'swap' ? action.fee?.toString() : undefined,
    slippage: bps === undefined ? undefined : `${bps / 100}`,
  });
}

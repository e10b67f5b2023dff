import { type Address, decodeFunctionData, type Hex } from 'viem';
import { z } from 'zod';
import type { Parsed } from '../../../shared/parsed.ts';
import type { EvmRequest } from '../../../shared/transfer.ts';
import type { RailContext } from '../kit/rail.ts';
import { units } from '../kit/wire.ts';
import { SETTLER_ABI } from './contracts.ts';
import type { OifOrder, Scheme, StandardOrder } from './order.ts';

/** A service that quotes orders for the framework's settlers. */
export type Market = {
  /** The rail's name, and its key in config.json. */
  name: 'oif' | 'lifi';
  /** As a sentence begins with it. */
  title: string;
  /** An error is the service's refusal. If it does not answer, this throws. */
  quotes(context: RailContext, request: EvmRequest, ask: Ask): Promise<Parsed<Quote[]>>;
  /** Left out where it opens no order for a signature. */
  submit?(context: RailContext, order: OifOrder, signature: Hex): Promise<void>;
};

/** With `spend`, it is for that exact input. Otherwise it is for the request's exact output. */
type Ask = { spend?: bigint; schemes: readonly Scheme['kind'][] };

export type Quote = {
  id: string | null;
  validUntil: number | null;
  seconds: number | null;
  /** What the service says that the recipient gets. Nothing that is signed relies on it. */
  output: bigint | null;
  /** Null where it gives none that the desk can read. */
  proposal: Proposal | null;
};

/** An order, and all else that the service says of how to open it. */
export type Proposal = {
  order: StandardOrder;
  /** Who would be allowed to take the money. */
  spenders: Address[];
  /** The contract that would be called, or would verify the signature, and its chain. */
  target: { chainId: number; address: Address };
  /** Where it asks for a signature. Some kinds name the order by its id alone. */
  message?: { kind: Scheme['kind']; echo: string; id?: Hex };
};

/** The order in a call of `open`. Null for any other call. */
export function orderOpenedBy(data: Hex): StandardOrder | null {
  try {
    const call = decodeFunctionData({ abi: SETTLER_ABI, data });
    return call.functionName === 'open' ? call.args[0] : null;
  } catch {
    return null;
  }
}

/** A reply to a request for quotes, which both services shape alike but for the order in each. */
export function quotesSchema(order: z.ZodType<Proposal | null>): z.ZodType<Quote[]> {
  const entry = z.object({
    order,
    quoteId: z.string().max(200).nullish(),
    validUntil: z.number().nullish(),
    eta: z.number().nonnegative().nullish(),
    preview: z.object({ outputs: z.array(z.object({ amount: units.nullish() })) }),
  });

  return z.object({ quotes: z.array(entry) }).transform(({ quotes }) =>
    quotes.map(({ order: proposal, quoteId, validUntil, eta, preview }) => ({
      id: quoteId ?? null,
      validUntil: validUntil ?? null,
      seconds: eta ?? null,
      output: preview.outputs[0]?.amount ?? null,
      proposal,
    })),
  );
}

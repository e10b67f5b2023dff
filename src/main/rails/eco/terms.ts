// An intent's terms. Each half has the addresses of its own chain, in that family's usual form.
import type { Hex } from 'viem';
import type { AddressOn, ExpiringFamily } from '../../../shared/families/family.ts';

export type EcoFamily = 'evm' | ExpiringFamily;

type TokenAmount<F extends EcoFamily> = { token: AddressOn<F>; amount: bigint };

/** What a solver must do on the destination. On Solana a call has no `value`, so it is zero. */
export type Route<F extends EcoFamily = 'evm'> = {
  salt: Hex;
  deadline: bigint;
  portal: AddressOn<F>;
  nativeAmount: bigint;
  tokens: readonly TokenAmount<F>[];
  calls: readonly { target: AddressOn<F>; data: Hex; value: bigint }[];
};

/** What the origin's vault pays for it. */
export type Reward<F extends EcoFamily = 'evm'> = {
  deadline: bigint;
  creator: AddressOn<F>;
  prover: AddressOn<F>;
  nativeAmount: bigint;
  tokens: readonly TokenAmount<F>[];
};

/** `destination` is Eco's id for that chain. */
export type Intent<From extends EcoFamily = 'evm', To extends EcoFamily = From> = {
  destination: bigint;
  route: Route<To>;
  reward: Reward<From>;
};

export type Hashes = { routeHash: Hex; rewardHash: Hex; intentHash: Hex };

/** An intent's hash alone cannot refund it, so the journal keeps all of this. */
export type EcoOrder<From extends EcoFamily = 'evm', To extends EcoFamily = From> = Intent<
  From,
  To
> &
  Hashes & {
    /** The origin's Portal. The destination's is in the route. */
    portal: AddressOn<From>;
    vault: AddressOn<From>;
    /** The quote that this very intent came from, or null where it was built here. */
    quote: string | null;
    /** How long the quote expects delivery to take. */
    seconds: number | null;
  };

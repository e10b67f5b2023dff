// The solver's fills and refunds on Solana.
import { type Address, address, type Instruction } from '@solana/kit';
import { MEMO_PROGRAM, solanaAddressOf } from '../solana/addresses.ts';
import type { SolanaChain } from '../solana/chain.ts';
import type { Landed } from '../solana/history.ts';
import { createTokenAccount, tokenAccountOf, transferChecked } from '../solana/tokens.ts';
import { compile, resolve } from '../solana/wire.ts';
import type { Ledger, Payout, Seen } from './chain.ts';
import { SOLVER_ROLE } from './contracts.ts';

const SOLVER = solanaAddressOf(SOLVER_ROLE);

/**
 * Relay's oracle ties a payment to an order only by a memo that contains the id. A refund's reason
 * follows that, so that the solver knows it again after a restart.
 */
function instructionsFor({ orderId, token, recipient, amount, failReason }: Payout): Instruction[] {
  const [mint, owner] = [address(token.address), address(recipient)];
  const accountOf = (holder: Address): Address => tokenAccountOf(holder, mint);
  const ends = { source: accountOf(SOLVER), destination: accountOf(owner) };
  const memo = failReason ? `${orderId} ${failReason}` : orderId;

  return [
    createTokenAccount(SOLVER, owner, mint),
    transferChecked({ ...ends, authority: SOLVER, mint, amount, decimals: token.decimals }),
    { programAddress: MEMO_PROGRAM, data: Buffer.from(memo) },
  ];
}

export function wouldPay(chain: SolanaChain, payout: Payout): boolean {
  // A larger amount cannot be written into an instruction.
  if (payout.amount >= 2n ** 64n) return false;

  const block = chain.blockAt('processed');
  const wire = compile(SOLVER, instructionsFor(payout), chain.blocks.hashOf(block.height));
  return chain.simulate(resolve(wire, block.read), block).err === null;
}

export function pay(chain: SolanaChain, payout: Payout): void {
  chain.sendAs(SOLVER_ROLE, instructionsFor(payout));
}

export function enterPayout(ledger: Ledger, { keys, memo }: Landed, seen: Seen): void {
  const [, orderId, failReason = null] = /(0x[\da-f]{64})(?: (\w+))?/.exec(memo ?? '') ?? [];
  if (orderId && keys[0] === SOLVER) ledger.payouts.set(orderId, { ...seen, failReason });
}

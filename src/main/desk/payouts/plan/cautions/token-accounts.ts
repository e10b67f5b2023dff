import { grouped } from '../../../../../shared/collections.ts';
import type { Draft } from '../../../../../shared/draft.ts';
import { NATIVE_SOL } from '../../../../../shared/families/solana.ts';
import { type Problem, rowProblem } from '../../../../../shared/problem.ts';
import type { ChainViews } from '../../../../chains/views.ts';
import type { Desk } from '../../../model/desk.ts';
import { readRecipients } from '../../../model/recipients.ts';
import { readKnownAddresses } from '../../../payees/known-addresses.ts';

/** Recipients on Solana that may be a typo or beyond anybody's control, or that cost rent again. */
export async function tokenAccountCautions(
  desk: Desk,
  views: ChainViews,
  drafts: readonly Draft[],
): Promise<Problem[]> {
  const onSolana = drafts.filter(({ plan }) => plan.to.family === 'solana');
  if (onSolana.length === 0) return [];

  const found = grouped(
    await readRecipients(views, onSolana),
    ({ holder, symbol }) => `${holder} ${symbol}`,
  );
  const known = await readKnownAddresses(
    desk,
    found.map(([{ holder }]) => holder),
  );

  return found.flatMap(([{ row, chain, symbol, token, holder, finding }]) => {
    if (finding.kind === 'program_owned') {
      const message = `${holder} belongs to the program ${finding.program} on ${chain}. Unless that is a multisig which can spend ${symbol}, money sent there is lost.`;
      return rowProblem(row, 'program_recipient', message, 'recipient');
    }
    if (finding.kind !== 'no_token_account') return [];

    const isSol = token === NATIVE_SOL;
    if (known.isPaid(holder)) {
      if (isSol) return [];
      const message = `${holder} has been paid before, and has no token account for ${symbol}. If it closed the last one, it kept the rent, which this pays again.`;
      return rowProblem(row, 'rent_again', message, 'recipient');
    }
    const message = `${holder} has no SOL${isSol ? '' : ` and no ${symbol}`} on ${chain}. A Solana address has no checksum, so a typo looks just like this. Confirm it with the payee.`;
    return finding.isUnused ? rowProblem(row, 'unused_address', message, 'recipient') : [];
  });
}

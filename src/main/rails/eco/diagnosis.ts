import type { RailDiagnosis } from '../kit/diagnosis.ts';

/** Only an intent that began on an EVM chain has remedies. */
export function diagnosisWith({ hasRemedies }: { hasRemedies: boolean }): RailDiagnosis {
  return {
    escrow: [
      {
        code: 'prover_missing',
        advise: ({ proof, standing }) =>
          proof?.progress === 'unanswerable' &&
          standing.books.held > 0n && {
            summary: `Its prover, ${proof.prover}, has no code or is no prover. The Portal asks it before every refund, so the money is locked.`,
            next: "No transaction can free it unless a prover comes to be at that address. Take the intent's hash to Eco's support.",
            told: 'cannot be delivered or refunded, since it names a contract that does not exist',
          },
      },
      {
        code: 'wrong_chain_proof',
        aside: true,
        advise: ({ proof, plan }) =>
          proof?.forChain !== undefined && {
            summary: `The prover holds a proof from chain ${proof.forChain}, and not from ${plan.to.chain}. It keeps a true proof out.`,
            ...(hasRemedies
              ? { next: 'Challenge the proof, which removes it.', step: 'challenge' }
              : { next: "It does not stop a refund. Take the intent's hash to Eco's support." }),
          },
      },
    ],

    ...(!hasRemedies && {
      wrongToken: ({ plan }) => ({
        next: `Waybill cannot recover it on ${plan.from.chain}. Take the intent's hash to Eco's support.`,
      }),
    }),
  };
}

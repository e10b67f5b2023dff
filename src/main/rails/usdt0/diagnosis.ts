import type { Stage, StageName, TransferState } from '../../../shared/transfer-state.ts';
import type { RailDiagnosis } from '../kit/diagnosis.ts';

/** Verifiers wait for the origin's confirmations, so a shorter wait is not worth a finding. */
const UNVERIFIED_SECONDS = 600;

const NO_RESEND = 'It cannot be refunded, and paying it again would pay twice.';

export const diagnosis: RailDiagnosis = {
  underway: [
    {
      code: 'message_cleared',
      advise: ({ standing }) =>
        stageIn(standing, 'cleared') && {
          summary: standing.summary,
          next: 'It can never be executed, and only the issuer can make it good. Send the case file to USDT0, and pay it again only once they say that they will not.',
          told: "was stopped by the token's issuer, whom we are asking to release it",
        },
    },
    {
      code: 'delivery_failed',
      advise: ({ standing, plan, fillReverts }) =>
        standing.completable &&
        fillReverts && {
          summary: `It is verified, and its delivery on ${plan.to.chain} fails: ${fillReverts}.`,
          next: `Once that is put right, complete it. It can pay nobody else. ${NO_RESEND}`,
          told: 'cannot be completed at present, since the destination refuses it',
        },
    },
    {
      code: 'message_blocked',
      advise: ({ standing }) =>
        isWaiting(standing) &&
        stageIn(standing, 'verified') &&
        !standing.completable && {
          summary: standing.summary,
          next: `Wait, or ask USDT0 to have the earlier message verified or skipped. ${NO_RESEND}`,
          told: 'is on its way, and waits behind an earlier message on the bridge',
        },
    },
    {
      code: 'message_unverified',
      advise({ standing, now }) {
        const sent = stageIn(standing, 'funded');
        const isLate =
          sent && now !== null && now - Date.parse(sent.at) / 1000 > UNVERIFIED_SECONDS;

        return (
          isLate &&
          isWaiting(standing) &&
          !standing.stages.some(({ name }) => name === 'verified') && {
            summary: standing.summary,
            next: `Only LayerZero's verifiers can move it on. Wait, or give USDT0 its guid, ${sent.orderId}. ${NO_RESEND}`,
            told: 'is on its way, and waits for the bridge to verify it',
          }
        );
      },
    },
  ],
};

function stageIn({ stages }: TransferState, name: StageName): Stage | undefined {
  return stages.find((stage) => stage.name === name);
}

function isWaiting({ books }: TransferState): boolean {
  return books.held > 0n;
}

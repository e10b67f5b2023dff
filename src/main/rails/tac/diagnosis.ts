import type { RailDiagnosis } from '../kit/diagnosis.ts';

export const diagnosis: RailDiagnosis = {
  underway: [
    {
      code: 'tac_fee_too_low',
      advise: ({ feeTooLow }) =>
        feeTooLow && {
          summary: feeTooLow,
          next: "The fee cannot be raised from here. Give TAC's support the operation's id, and do not resend it: it can still be executed.",
          told: 'is waiting, since the fee that it paid the bridge is too low',
        },
    },
    {
      code: 'jettons_stranded',
      advise: ({ stranded }) =>
        stranded && {
          summary: stranded,
          next: "No rollback will come. Give TAC's support the transaction's hash, and do not resend it until they answer.",
          told: 'is held by the bridge, which will not return it by itself',
        },
    },
    {
      code: 'rollback_not_final',
      advise: ({ standing: { operation, books } }) =>
        operation?.rollback === true &&
        operation.finalized !== true && {
          summary: `The bridge ${books.returned > 0n ? 'has sent its assets back' : 'is rolling it back'}, but has not called that final. Until it does, it can still be executed.`,
          next: 'Wait until it is final, and only then resend it.',
          told: 'failed, and is being returned to the sender. That is not final yet, so please do not send it again',
        },
    },
  ],

  unknownToService: () => ({
    next: "Sync, which asks every sequencer again. If none collects it, give TAC's support the transaction's hash, and do not resend it.",
    step: 'sync',
  }),
};

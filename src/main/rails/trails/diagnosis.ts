import { isOurs } from '../../../shared/transfer-state.ts';
import type { RailDiagnosis } from '../kit/diagnosis.ts';

export const diagnosis: RailDiagnosis = {
  wrongToken: ({ plan }) => ({
    next: `The desk cannot recover it. ${plan.account} owns that address, and can do so through Trails.`,
  }),

  unknownToService: ({ standing }) =>
    isOurs(standing)
      ? null
      : {
          next: "The desk does not start somebody else's intent. Its sender can have Trails execute it, or take the deposit back.",
        },
};

import { z } from 'zod';
import { addressSchema } from '../../../shared/address.ts';
import { httpUrl } from '../../../shared/config-fields.ts';
import { tonAddressSchema } from '../../../shared/families/ton.ts';
import type { RailDefinition } from '../kit/definition.ts';
import { PRESETS } from './presets.ts';

const tacSchema = z.strictObject({
  /** The names of the two chains that it joins. */
  ton: z.string().default('ton'),
  chain: z.string().default('tac'),
  sequencers: z.array(httpUrl).min(1),
  /** TAC's Settings contract on each chain, which names all its others. */
  settings: z.strictObject({ ton: tonAddressSchema, tac: addressSchema }),
  /** The most that one operation may pay in fees, in whole TON or whole TAC. */
  maxFeeTon: z.number().positive().max(1e6).default(2),
  maxFeeTac: z.number().positive().max(1e9).default(1_000),
});

export type TacConfig = z.output<typeof tacSchema>;

export const tacDefinition = {
  name: 'tac',
  display: {
    title: 'TAC',
    holder: 'Bridge',
    held: 'In the bridge',
    via: 'TAC',
    returning: { text: 'A rollback comes back by itself' },
    chargesNativeCoin: true,
    stages: {
      funded: 'Left the account',
      published: 'Reached the bridge',
      fulfilled: 'Arrived',
      refunded: 'Rolled back to the account',
    },
    ownStages: {
      collectedInTAC: 'Collected in TAC',
      includedInTACConsensus: 'Included in TAC consensus',
      executedInTAC: 'Executed in TAC',
      collectedInTON: 'Collected in TON',
      includedInTONConsensus: 'Included in TON consensus',
      executedInTON: 'Executed in TON',
    },
    findings: {
      tac_fee_too_low: { label: 'The bridge’s fee is too low', tone: 'bad' },
      jettons_stranded: { label: 'Stranded in the bridge', tone: 'bad' },
      rollback_not_final: { label: 'Its rollback is not final', tone: 'warn' },
    },
  },
  settings: tacSchema,
  serviceSetting: 'sequencers',
  trustedSettings: ['settings'],
  secrets: {},
  presets: PRESETS,
} as const satisfies RailDefinition<typeof tacSchema>;

import { z } from 'zod';
import { addressSchema } from '../../../shared/address.ts';
import type { RailDefinition } from '../kit/definition.ts';
import { PRESETS } from './presets.ts';

const contractsSchema = z.strictObject({
  /** LayerZero's number for the chain: its endpoint id. */
  eid: z.int().positive().max(0xffff_ffff),
  /** The contract that sends and receives, which is not the token. */
  oft: addressSchema,
});

const usdt0Schema = z.strictObject({
  contracts: z.record(z.string(), contractsSchema).default({}),
});

export type Contracts = z.output<typeof contractsSchema>;

export const usdt0Definition = {
  name: 'usdt0',
  display: {
    title: 'USDT0',
    holder: 'Bridge',
    held: 'Sent, and not yet received',
    chargesNativeCoin: true,
    stages: { funded: 'Left the account', delivered: 'Paid to the recipient' },
    ownStages: { verified: 'Verified by LayerZero', cleared: 'Cleared without payment' },
    findings: {
      message_unverified: { label: 'Not verified yet', tone: 'warn' },
      message_blocked: { label: 'Behind an earlier message', tone: 'warn' },
      delivery_failed: { label: 'Its delivery fails', tone: 'bad' },
      message_cleared: { label: 'Cleared without payment', tone: 'bad' },
    },
  },
  settings: usdt0Schema,
  serviceSetting: null,
  trustedSettings: [],
  secrets: {},
  presets: PRESETS,
} as const satisfies RailDefinition<typeof usdt0Schema>;

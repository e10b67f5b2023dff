import { z } from 'zod';
import { addressSchema } from '../../shared/address.ts';
import { LARGEST_FILE_BYTES } from '../../shared/file-text.ts';
import { polymerProofSchema } from '../../shared/proofs.ts';
import { makeCaseFiles } from '../desk/support/case-file/case-file.ts';
import { verifyFile } from '../desk/support/case-file/verify.ts';
import { askPolymer, proveDelivery } from '../desk/tracking/proofs/prove.ts';
import { refresh } from '../desk/tracking/refresh.ts';
import { requireTransfer } from '../journal/queries/transfers.ts';
import { online, procedure } from './procedure.ts';

const named = z.object({ id: z.string() });

const fileSchema = z.object({
  text: z.string().max(LARGEST_FILE_BYTES),
  signer: addressSchema.optional(),
  topics: z.int().min(0).max(4).optional(),
  chainId: z.int().positive().optional(),
  clientType: z.string().max(100).optional(),
});

export const proofs = {
  delivery: online('investigate')
    .input(named)
    .handler(async ({ context: { desk }, input }) => {
      const { id } = await requireTransfer(desk.journal.db, input.id);
      await refresh(desk, [id]);
      return proveDelivery(desk, await requireTransfer(desk.journal.db, id));
    }),

  /** Polymer charges for each. Hand what this gives to `caseFile`, to have it kept. */
  polymer: online('investigate')
    .input(named)
    .handler(async ({ context: { desk }, input }) =>
      askPolymer(desk, await requireTransfer(desk.journal.db, input.id)),
    ),

  caseFile: online('investigate')
    .input(named.extend({ polymer: polymerProofSchema.optional() }))
    .handler(({ context, input }) => makeCaseFiles(context.desk, input.id, input.polymer ?? null)),

  /** It opens no home. */
  verify: procedure('read')
    .input(fileSchema)
    .handler(({ input: { text, ...expected } }) => verifyFile(text, expected)),

  /** As `verify`, and it asks the configured nodes about each transaction. */
  confirm: online('investigate')
    .input(fileSchema)
    .handler(({ context, input: { text, ...expected } }) =>
      verifyFile(text, expected, context.desk),
    ),
};

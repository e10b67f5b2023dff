import type { Api } from '../../src/main/api/client.ts';
import type { TransferView } from '../../src/shared/views.ts';
import { csv, type FileRow } from './files.ts';

/** Plans a file in any home, approves it and runs one pass. Gives its first transfer. */
export async function sendFrom(api: Api, file: FileRow[]): Promise<TransferView> {
  const { batch, transfers } = await api.batches.plan({ name: 'a.csv', text: csv(file) });
  await api.batches.approve({ batch: batch!.id, digest: batch!.review.digest });
  await api.sync({});
  return transfers[0]!;
}

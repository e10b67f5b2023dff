import type { ReactNode } from 'react';
import { useApi } from '../api/api.tsx';
import { useAction } from '../api/use-action.ts';
import { ActionButton } from '../components/action-button.tsx';
import { NotSaved } from '../components/not-saved.tsx';
import { saveFile } from '../components/save-file.ts';
import { asQueried, type TransferFilter } from './use-transfers.ts';

/** Saves the books of the transfers that are `shown`, or else of every signed one. */
export function ExportButton({ shown }: { shown?: TransferFilter }): ReactNode {
  const api = useApi();

  const save = useAction(async () => {
    // In pieces, since a million rows are longer than a string can be.
    const csv: string[] = [];
    for (let after: number | null = 0; after !== null; ) {
      const page = await api.books.export.call({ after, shown: shown && asQueried(shown) });
      csv.push(page.csv);
      after = page.next;
    }
    saveFile(shown ? 'waybill-transfers.csv' : 'waybill-books.csv', csv);
  });

  return (
    <>
      <ActionButton action={save} variant="default">
        {shown ? 'Export these' : 'Export the books'}
      </ActionButton>
      <NotSaved title="Export" save={save} />
    </>
  );
}

import { Drawer } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { useApi } from '../../api/api.tsx';
import { ContactDialog } from '../../components/contacts/contact-dialog.tsx';
import { Failure } from '../../components/failure.tsx';
import { Loading } from '../../components/loading.tsx';
import { useReturnFocus } from '../../components/use-return-focus.ts';
import { RefundDialog } from '../../refunds/refund-dialog.tsx';
import { useOpenTransfer } from '../../routing/use-open-transfer.ts';
import { nameOf } from '../transfer-link.tsx';
import { TransferDetail } from './transfer-detail.tsx';

/** The drawer for the transfer named in the URL, over the current screen. */
export function TransferDrawer(): ReactNode {
  const { id, close } = useOpenTransfer();
  return id !== null && <OpenDrawer key={id} id={id} onClose={close} />;
}

function OpenDrawer({ id, onClose }: { id: string; onClose(): void }): ReactNode {
  const options = useApi().transfers.get.queryOptions({ input: { id } });
  const { data: transfer, error, refetch } = useQuery(options);
  const [dialog, setDialog] = useState<'refund' | 'name' | null>(null);
  const closeDialog = (): void => setDialog(null);
  useReturnFocus();

  return (
    <Drawer
      opened
      onClose={onClose}
      closeOnEscape={dialog === null}
      position="right"
      size="clamp(560px, 36vw, 680px)"
      padding="lg"
      title={transfer ? `Transfer ${nameOf(transfer)}` : 'Transfer'}
    >
      <Failure title="The transfer could not be read" error={error} onRetry={refetch} />
      {transfer && (
        <TransferDetail
          transfer={transfer}
          onRefund={() => setDialog('refund')}
          onName={() => setDialog('name')}
        />
      )}
      {!transfer && !error && <Loading>Reading the journal…</Loading>}
      {dialog === 'refund' && <RefundDialog ids={[id]} onClose={closeDialog} />}
      {dialog === 'name' && transfer && (
        <ContactDialog address={transfer.recipient} onClose={closeDialog} />
      )}
    </Drawer>
  );
}

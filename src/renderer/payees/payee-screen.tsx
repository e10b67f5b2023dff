import { Tabs, Text } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { Receipt, UserX } from 'lucide-react';
import type { ReactNode } from 'react';
import { useLocation } from 'wouter';
import { spokenTotal } from '../../shared/amount.ts';
import { visible } from '../../shared/parsed.ts';
import type { PayeeView } from '../../shared/payee.ts';
import { counted } from '../../shared/words.ts';
import { useApi } from '../api/api.tsx';
import { Allowed } from '../components/allowed.tsx';
import { ConfirmButton } from '../components/confirm-button.tsx';
import { Empty } from '../components/empty.tsx';
import { Failure } from '../components/failure.tsx';
import { DialogButton } from '../components/form/dialog-button.tsx';
import { Loading } from '../components/loading.tsx';
import { Screen } from '../components/screen.tsx';
import { PagedTable } from '../components/table/paged-table.tsx';
import { Tag } from '../components/tag.tsx';
import { PAYEES, paths } from '../routing/paths.ts';
import { useQueryString } from '../routing/use-query-string.ts';
import { AuditTable } from '../settings/audit/audit-table.tsx';
import { COLUMNS } from '../transfers/columns.tsx';
import { useTransfers } from '../transfers/use-transfers.ts';
import { AddressTable } from './address-table.tsx';
import { PayeeDialog } from './payee-dialog.tsx';
import { RemittanceDialog } from './remittance-dialog.tsx';
import { usePayees } from './use-payees.ts';

const PAYMENTS = [COLUMNS.name, COLUMNS.amount, COLUMNS.status, COLUMNS.route, COLUMNS.created];

export function PayeeScreen({ id }: { id: string }): ReactNode {
  const { data: payees, error, refetch } = usePayees();
  const payee = payees?.find((each) => each.id === id);
  if (payee) return <Payee payee={payee} />;

  return (
    <Screen title="Payee" parent={PAYEES}>
      <Failure title="The payee could not be read" error={error} onRetry={refetch} />
      {!payees && !error && <Loading>Reading the journal…</Loading>}
      {payees && (
        <Empty icon={UserX} title="This payee has been removed">
          Their transfers stay, and the audit trail has their history.
        </Empty>
      )}
    </Screen>
  );
}

function Payee({ payee }: { payee: PayeeView }): ReactNode {
  const api = useApi();
  const [, navigate] = useLocation();
  const query = useQueryString();
  const { id, name, category } = payee;
  const {
    data: history,
    error,
    refetch,
  } = useQuery(api.payees.history.queryOptions({ input: { id } }));
  const tab = query.get('tab') === 'history' ? 'history' : 'payments';
  const paid = history?.paid;

  return (
    <Screen
      title={name}
      parent={PAYEES}
      tag={category && <Tag label={visible(category)} tone="neutral" />}
      actions={
        <>
          <Allowed to="export">
            <DialogButton dialog={(close) => <RemittanceDialog payee={payee} onClose={close} />}>
              Remittance advice
            </DialogButton>
          </Allowed>
          <Allowed to="payees">
            <DialogButton dialog={(close) => <PayeeDialog payee={payee} onClose={close} />}>
              Edit
            </DialogButton>
            <ConfirmButton
              label="Remove"
              question={`Remove ${name}?`}
              confirm="Remove the payee"
              perform={() => api.payees.remove.call({ id }).then(() => navigate(paths.payees))}
            >
              Files can no longer pay them by name. Their transfers stay as they are.
            </ConfirmButton>
          </Allowed>
        </>
      }
    >
      <AddressTable payee={payee} />
      <Failure title="Their history could not be read" error={error} onRetry={refetch} />
      <Tabs value={tab} onChange={(chosen) => query.replace({ tab: chosen })}>
        <Tabs.List aria-label="About the payee">
          <Tabs.Tab value="payments" aria-controls={undefined}>
            Payments
          </Tabs.Tab>
          <Tabs.Tab value="history" aria-controls={undefined}>
            History
          </Tabs.Tab>
          {paid && paid.transfers > 0 && (
            <Text c="dimmed" ml="auto" my="auto">
              {spokenTotal(paid.amounts)} delivered, in {counted(paid.transfers, 'transfer')}
            </Text>
          )}
        </Tabs.List>
      </Tabs>
      {tab === 'history' ? <AuditTable entries={history?.changes ?? []} /> : <Payments id={id} />}
    </Screen>
  );
}

function Payments({ id }: { id: string }): ReactNode {
  return (
    <PagedTable
      label="Payments"
      list={useTransfers({ payee: id })}
      columns={PAYMENTS}
      keyOf={(transfer) => transfer.id}
      empty={
        <Empty icon={Receipt} title="Nothing has been paid to them yet">
          Give their name in a payout file, or pick them in Compose.
        </Empty>
      }
    />
  );
}

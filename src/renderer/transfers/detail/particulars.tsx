import { Anchor, Text } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { FAMILIES } from '../../../shared/families/registry.ts';
import { spokenInvoice, spokenRates } from '../../../shared/invoice.ts';
import { visible } from '../../../shared/parsed.ts';
import type { TransferView } from '../../../shared/views.ts';
import { useApi } from '../../api/api.tsx';
import { familyOn, useNetwork } from '../../api/network.ts';
import { useRail } from '../../api/rails.ts';
import { Address } from '../../components/address.tsx';
import { Amount } from '../../components/amount.tsx';
import { Copyable } from '../../components/copyable.tsx';
import { Fact, Facts } from '../../components/facts.tsx';
import { Prose } from '../../components/prose.tsx';
import { RailName } from '../../components/rail-name.tsx';
import { nativeFeesOfTransfer } from '../../format/native-fees.ts';
import { paths } from '../../routing/paths.ts';
import { TransferRoute } from '../columns.tsx';

const ROUNDINGS = {
  none: 'None',
  up: 'Up, to the token’s smallest unit',
  down: 'Down, to the token’s smallest unit',
};

export function Particulars({ transfer }: { transfer: TransferView }): ReactNode {
  const { id, batch, line, reference, memo, from, rail, orderId, operation } = transfer;
  const { name, payee, category, invoice, payDate } = transfer;
  const network = useNetwork();
  const family = familyOn(network, from.chain);
  const tx = transfer.status === 'sending' && transfer.originTx;
  const pending = tx && family && FAMILIES[family].showTxId(tx);
  const tolls = nativeFeesOfTransfer(network, transfer);
  const { chargesNativeCoin } = useRail(rail);
  const isFree = tolls.length === 0 && !(transfer.found && chargesNativeCoin);
  const batchName = useQuery(useApi().batches.get.queryOptions({ input: { batch } })).data?.name;

  return (
    <Facts>
      <Fact label="Recipient">
        <Address of={transfer.recipient} whole stacked />
      </Fact>
      <Fact label="Name">
        {name && payee ? (
          <Anchor component={Link} href={paths.payee(payee)}>
            {visible(name)}
          </Anchor>
        ) : (
          name && visible(name)
        )}
      </Fact>
      <Fact label="Category">{category && visible(category)}</Fact>
      <Fact label="Invoice">{invoice && spokenInvoice(invoice)}</Fact>
      <Fact label="Rate">{invoice?.rates[0] && <Prose>{spokenRates(invoice.rates)}</Prose>}</Fact>
      <Fact label="Rounding">{invoice && ROUNDINGS[invoice.rounding]}</Fact>
      <Fact label="Pay date">{payDate}</Fact>
      <Fact label="Paid from">
        <Address of={transfer.account} whole stacked />
      </Fact>
      <Fact label="Route">
        <TransferRoute transfer={transfer} />, by <RailName of={rail} />
      </Fact>
      <Fact label={transfer.found ? 'Fee' : 'Planned fee'}>
        {(from.fee > 0n || isFree) && <Amount of={{ ...from, amount: from.fee }} />}
      </Fact>
      <Fact label="Planned charges">
        {tolls.length > 0 &&
          tolls.map((toll) => (
            <div key={toll.name}>
              <Amount of={toll} />{' '}
              <Text span c="dimmed" size="xs">
                · {toll.name}
              </Text>
            </div>
          ))}
      </Fact>
      <Fact label="Reference">{reference && visible(reference)}</Fact>
      <Fact label="Memo">{memo && visible(memo)}</Fact>
      <Fact label="Batch">
        <Anchor component={Link} href={paths.batch(batch)}>
          {visible(batchName ?? batch)}, line {line}
        </Anchor>
      </Fact>
      <Fact label="Id">
        <Copyable value={id} whole />
      </Fact>
      <Fact label="Pending transaction">{pending && <Copyable value={pending} />}</Fact>
      <Fact label="Order id">{orderId && !operation && <Copyable value={orderId} />}</Fact>
    </Facts>
  );
}

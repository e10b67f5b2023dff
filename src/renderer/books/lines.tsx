import { Button, Checkbox, Text, TextInput } from '@mantine/core';
import { CircleCheck } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { Api } from '../../main/api/client.ts';
import { formatMoney } from '../../shared/amount.ts';
import { type Parsed, visible } from '../../shared/parsed.ts';
import { type LineView, takesCategory } from '../../shared/statement.ts';
import { properName } from '../../shared/words.ts';
import { useApi } from '../api/api.tsx';
import { useAction } from '../api/use-action.ts';
import { usePaged } from '../api/use-paged.ts';
import { Address } from '../components/address.tsx';
import { Allowed } from '../components/allowed.tsx';
import { Amount } from '../components/amount.tsx';
import { Copyable } from '../components/copyable.tsx';
import { Empty } from '../components/empty.tsx';
import { FormDialog } from '../components/form/form-dialog.tsx';
import { useFields } from '../components/form/use-fields.ts';
import type { Column } from '../components/table/column.ts';
import { PagedTable } from '../components/table/paged-table.tsx';
import { ROW_BUTTON } from '../components/table/row-button.ts';
import { RowLink } from '../components/table/row-link.tsx';
import { Tag } from '../components/tag.tsx';
import { Time } from '../components/time.tsx';
import { useOpenTransfer } from '../routing/use-open-transfer.ts';
import { KIND_WORDS } from './words.ts';

type Props = { filter: Parameters<Api['books']['lines']>[0]; empty: ReactNode };

export function WaitingLines(): ReactNode {
  const empty = (
    <Empty icon={CircleCheck} title="Everything is classified">
      Money that comes or goes for no transfer waits here for a category.
    </Empty>
  );
  return <Lines filter={{ waiting: true }} empty={empty} />;
}

export function Lines({ filter, empty }: Props): ReactNode {
  const { lines } = useApi().books;
  const list = usePaged(lines.key({ input: filter }), (page, signal) =>
    lines.call({ ...filter, ...page }, { signal }),
  );
  // Held here, since a line leaves the list once it is classified.
  const [chosen, choose] = useState<LineView | null>(null);

  const columns: Column<LineView>[] = [
    { title: 'Time', width: 112, cell: ({ at }) => <Time at={at} /> },
    { title: 'What', width: 112, cell: (line) => <Kind {...line} /> },
    { title: 'For', cell: (line) => <Purpose {...line} isPlaced={!filter.waiting} /> },
    { title: 'From or to', width: 140, cell: (line) => <Counterparty {...line} /> },
    { title: 'Transaction', width: 130, cell: ({ tx }) => tx && <Copyable value={tx} /> },
    { title: 'Amount', width: 236, align: 'right', cell: (line) => <Amount of={line} signed /> },
    {
      title: 'Classify',
      heading: null,
      width: 116,
      cell: (line) =>
        takesCategory(line) && (
          <Allowed to="books">
            <Button {...ROW_BUTTON} onClick={() => choose(line)}>
              {line.category === null ? 'Classify' : 'Change'}
            </Button>
          </Allowed>
        ),
    },
  ];

  return (
    <>
      <PagedTable
        label="Lines"
        list={list}
        columns={columns}
        keyOf={({ id }) => id}
        empty={empty}
      />
      {chosen && <ClassifyDialog line={chosen} onClose={() => choose(null)} />}
    </>
  );
}

function Kind({ kind, contra }: LineView): ReactNode {
  return contra === 'suspense' ? <Tag label={KIND_WORDS[kind]} tone="warn" /> : KIND_WORDS[kind];
}

/** Dust shows no address, so that nobody copies it. */
function Counterparty({ kind, counterparty }: LineView): ReactNode {
  if (kind === 'dust') return <Tag label="A look-alike" tone="bad" />;
  return counterparty && <Address of={counterparty} />;
}

function Purpose(line: LineView & { isPlaced: boolean }): ReactNode {
  const { transfer, reference, category, account, chain, isPlaced } = line;
  const { hrefOf } = useOpenTransfer();

  if (transfer) return <RowLink href={hrefOf(transfer)}>{visible(reference ?? transfer)}</RowLink>;
  return isPlaced ? category && visible(category) : `${account} on ${properName(chain)}`;
}

function ClassifyDialog({ line, onClose }: { line: LineView; onClose(): void }): ReactNode {
  const api = useApi();
  const [always, setAlways] = useState(false);
  const fields = useFields({ category: { initial: line.category ?? '', parse: parseCategory } });
  const save = useAction(
    ({ category }: { category: string }) =>
      api.books.classify.call({ ids: [line.id], category, always }),
    onClose,
  );

  return (
    <FormDialog
      title={`Classify ${formatMoney(line)}`}
      submit="Save the category"
      fields={fields}
      action={save}
      onClose={onClose}
    >
      {line.kind === 'unexplained' && (
        <Text>
          The balance changed by this much, and no log shows why. A plain payment of the native coin
          leaves none, so look the account up in an explorer.
        </Text>
      )}
      <TextInput
        label="Category"
        placeholder="Such as Sales"
        maxLength={200}
        data-autofocus
        {...fields.bind('category')}
      />
      {line.counterparty && (
        <>
          <Address of={line.counterparty} whole />
          <Checkbox
            label={`Do the same for all else ${line.amount > 0n ? 'from' : 'to'} this address`}
            checked={always}
            onChange={({ target }) => setAlways(target.checked)}
          />
        </>
      )}
    </FormDialog>
  );
}

function parseCategory(text: string): Parsed<string> {
  return text === '' ? { error: 'The category is missing.' } : { value: text };
}

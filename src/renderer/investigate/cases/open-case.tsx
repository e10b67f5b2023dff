import { Button, type ButtonProps, Menu } from '@mantine/core';
import { useDisclosure } from '@mantine/hooks';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import type { CaseSummary } from '../../../shared/cases.ts';
import { visible } from '../../../shared/parsed.ts';
import { useApi } from '../../api/api.tsx';
import { useMe } from '../../api/me.ts';
import { useAction } from '../../api/use-action.ts';
import { paths } from '../../routing/paths.ts';
import { type CaseDetails, CaseDialog } from './case-dialog.tsx';

type Props = { transfers: string[]; size?: ButtonProps['size'] };

/** Opens a case for these transfers. Cases that hold any of them already are offered first. */
export function OpenCase({ transfers, size }: Props): ReactNode {
  const api = useApi();
  const [, navigate] = useLocation();
  const [opened, { open, close }] = useDisclosure();
  const me = useMe();

  const { data: cases = [] } = useQuery(api.cases.list.queryOptions({ input: {} }));
  const wanted = new Set(transfers);
  const existing = cases.filter((each: CaseSummary) =>
    each.transfers.some(({ id, now }) => wanted.has(id) || wanted.has(now.resend?.id ?? id)),
  );

  const create = useAction(
    ({ owner, ...details }: CaseDetails) =>
      api.cases.open.call({ ...details, transfers, ...(owner !== me.name && { owner }) }),
    ({ id }) => navigate(paths.case(id)),
  );

  return (
    <>
      {existing.length === 0 ? (
        <Button variant="default" size={size} onClick={open}>
          Open a case
        </Button>
      ) : (
        <Menu position="bottom-end">
          <Menu.Target>
            <Button variant="default" size={size}>
              In {existing.length === 1 ? 'a case' : `${existing.length} cases`}
            </Button>
          </Menu.Target>
          <Menu.Dropdown>
            {existing.map(({ id, title }) => (
              <Menu.Item key={id} component={Link} href={paths.case(id)}>
                {visible(title)}
              </Menu.Item>
            ))}
            <Menu.Divider />
            <Menu.Item onClick={open}>Open another case</Menu.Item>
          </Menu.Dropdown>
        </Menu>
      )}
      {opened && (
        <CaseDialog
          title="Open a case"
          submit="Open the case"
          initial={{ title: undefined, owner: me.name, ticket: null }}
          needsTitle={transfers.length === 0}
          action={create}
          onClose={close}
        />
      )}
    </>
  );
}

import { Button, Group } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { useMay } from '../api/me.ts';
import { useNetwork } from '../api/network.ts';
import { ConnectTeamButton } from '../frame/connect-team.tsx';
import { paths } from '../routing/paths.ts';
import { Welcome } from './welcome.tsx';

const SET_UP = {
  title: 'Set up this home',
  lead: 'Waybill needs a chain and an account before it can pay. Once it has both, their balances show here.',
  label: 'Go to Settings',
  href: paths.settings,
};

const PAY = {
  title: 'Nothing has been sent yet',
  lead: 'Give the account tokens and gas, and run the check-up under Home in Settings. Then drop a payout file in Batches. Waybill simulates it, and signs nothing until you approve.',
  label: 'Go to Batches',
  href: paths.batches,
};

const WAIT = {
  ...PAY,
  lead: 'Once an operator sends a batch, its figures and whatever needs a person show here.',
};

/** What a new home shows where the chains are real, and so no example is offered. */
export function FirstSteps(): ReactNode {
  const { accounts, chains } = useNetwork();
  const ready = useMay('plan') ? PAY : WAIT;
  const { title, lead, label, href } = accounts.length > 0 && chains.length > 0 ? ready : SET_UP;

  return (
    <Welcome title={title} lead={lead}>
      <Group gap="xs">
        <Button component={Link} href={href}>
          {label}
        </Button>
        <ConnectTeamButton />
      </Group>
    </Welcome>
  );
}

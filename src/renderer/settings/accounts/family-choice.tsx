import { SegmentedControl } from '@mantine/core';
import type { ReactNode } from 'react';
import { FAMILIES } from '../../../shared/families/registry.ts';
import { KEY_FAMILIES, type KeyFamily } from '../../../shared/keys.ts';

const CHOICES = KEY_FAMILIES.map((value) => ({ value, label: FAMILIES[value].title }));

type Props = { value: KeyFamily; onChange(family: KeyFamily): void };

export function FamilyChoice(props: Props): ReactNode {
  return <SegmentedControl aria-label="Chain" data={CHOICES} {...props} />;
}

import { z } from 'zod';

export const httpUrl = z.url({ protocol: /^https?$/ });
export const basisPoints = z.int().min(0).max(10_000);

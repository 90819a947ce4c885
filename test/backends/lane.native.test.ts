import { describeNetworks } from './networks.js';
import { describeOptimizers } from './optimizers.js';

describeOptimizers('native');
describeNetworks('native');

import { describeNetworks } from './networks.js';
import { describeOptimizers } from './optimizers.js';
import { describeSolvers } from './solvers.js';
import { describeTraining } from './training.js';

describeOptimizers('webgpu');
describeSolvers('webgpu');
describeNetworks('webgpu');
describeTraining('webgpu');

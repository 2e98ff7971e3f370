// Configures Hardhat Network for the engine benchmark, with room for large contracts and without Assay's plugin.

module.exports = {
  networks: { hardhat: { hardfork: "cancun", gas: 1e8, blockGasLimit: 1e9, allowUnlimitedContractSize: true } },
};

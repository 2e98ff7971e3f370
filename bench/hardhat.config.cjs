// Hardhat Network as it comes, with room for large contracts, and without our plugin.
module.exports = {
  networks: { hardhat: { hardfork: "cancun", gas: 1e8, blockGasLimit: 1e9, allowUnlimitedContractSize: true } },
};

// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

/// @title What the practice network's three Tethers have in common
/// @dev Saved practice networks hold PracticeTether's storage, so no variable may be added or moved.
abstract contract TetherLedger {
    string public constant symbol = "USDT";
    uint8 public constant decimals = 6;

    address internal immutable ISSUER;

    uint256 public totalSupply;
    mapping(address holder => uint256) public balanceOf;
    mapping(address holder => mapping(address spender => uint256)) public allowance;

    event Transfer(address indexed from, address indexed to, uint256 value);
    event Approval(address indexed owner, address indexed spender, uint256 value);

    constructor(address issuer) {
        ISSUER = issuer;
    }

    function _mint(address to, uint256 amount) internal {
        totalSupply += amount;
        _credit(address(0), to, amount);
    }

    function _credit(address from, address to, uint256 amount) internal {
        balanceOf[to] += amount;
        emit Transfer(from, to, amount);
    }

    function _approve(address spender, uint256 amount) internal {
        allowance[msg.sender][spender] = amount;
        emit Approval(msg.sender, spender, amount);
    }

    /// @dev False if too little is allowed. Each token reverts in its own way.
    function _spendAllowance(address from, uint256 amount) internal returns (bool) {
        uint256 allowed = allowance[from][msg.sender];
        if (amount > allowed) return false;

        if (allowed != type(uint256).max) allowance[from][msg.sender] = allowed - amount;
        return true;
    }
}

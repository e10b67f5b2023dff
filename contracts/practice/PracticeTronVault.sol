// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {IEcoPortal} from "../interfaces/IEcoPortal.sol";

/// @title Stands in for Eco's VaultTron, which no package has
/// @notice The vault of the Portal in npm reverts when USDT's `transfer` returns false, so nothing
/// could leave it. This one holds no TRX, and has no `fundFor`.
contract PracticeTronVault {
    address private immutable PORTAL;

    error NotPortalCaller(address caller);
    error TokenTransferFailed(address token);
    error ZeroRecoverTokenBalance(address token);

    modifier onlyPortal() {
        require(msg.sender == PORTAL, NotPortalCaller(msg.sender));
        _;
    }

    constructor(address portal) {
        PORTAL = portal;
    }

    function withdraw(IEcoPortal.Reward calldata reward, address claimant) external onlyPortal {
        for (uint256 i; i < reward.tokens.length; ++i) {
            payUpTo(reward.tokens[i].amount, IERC20(reward.tokens[i].token), claimant);
        }
    }

    function refund(IEcoPortal.Reward calldata reward, address refundee) external onlyPortal {
        for (uint256 i; i < reward.tokens.length; ++i) {
            payUpTo(type(uint256).max, IERC20(reward.tokens[i].token), refundee);
        }
    }

    function recover(address refundee, IERC20 token) external onlyPortal {
        uint256 paid = payUpTo(type(uint256).max, token, refundee);
        require(paid > 0, ZeroRecoverTokenBalance(address(token)));
    }

    /// @dev The balance shows whether the transfer worked, since its answer does not.
    function payUpTo(uint256 limit, IERC20 token, address to) private returns (uint256 paid) {
        uint256 held = token.balanceOf(address(this));
        paid = Math.min(limit, held);
        if (paid == 0) return 0;

        (bool ok,) = address(token).call(abi.encodeCall(IERC20.transfer, (to, paid)));
        require(
            ok && token.balanceOf(address(this)) == held - paid, TokenTransferFailed(address(token))
        );
    }
}
